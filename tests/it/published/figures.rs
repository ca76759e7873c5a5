//! Each measured figure in the prose, with the words around it.

use super::{Row, in_one_line, read, table};

struct Results {
    summary: Vec<Row>,
    claims: Vec<Row>,
}

impl Results {
    fn of(experiment: &str) -> Self {
        Self { summary: table(experiment, "summary"), claims: table(experiment, "claims") }
    }

    /// Of the points that have all of `values`, written as `key=value; key=value`.
    fn means(&self, sweep: &str, metric: &str, values: &str) -> Vec<f64> {
        let wanted = values.split("; ").filter_map(|pair| pair.split_once('='));
        let is_chosen = |row: &&Row| {
            let mut all = wanted.clone().chain([("sweep", sweep), ("metric", metric)]);
            all.all(|(key, value)| row[key] == value)
        };
        self.summary.iter().filter(is_chosen).map(|row| row["mean"].parse().unwrap()).collect()
    }

    fn mean(&self, sweep: &str, metric: &str, values: &str) -> f64 {
        let means = self.means(sweep, metric, values);
        assert_eq!(means.len(), 1, "{sweep} {metric} {values}");
        means[0]
    }

    fn claim(&self, id: &str, column: &str) -> f64 {
        self.claims.iter().find(|row| row["claim"] == id).unwrap()[column].parse().unwrap()
    }
}

fn range(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
    values.into_iter().fold((f64::NAN, f64::NAN), widen)
}

fn percent(share: f64) -> f64 {
    (100.0 * share).round()
}

fn millis(seconds: f64) -> f64 {
    (1e3 * seconds).round()
}

const SCHEMES: [(&str, &str); 4] = [
    ("CacheData", "scheme.name=cache-data"),
    ("ZoneCooperative", "scheme.name=zone"),
    ("Group Caching, unique first", "scheme.group.placement=unique-first"),
    ("Group Caching, room first", "scheme.group.placement=room-first"),
];

fn hits(results: &Results, scheme: &str, bytes: u32) -> String {
    let mean = results.mean("cache_size", "hit_ratio", &format!("{scheme}; cache.size={bytes}"));
    format!("{:.1} %", 100.0 * mean)
}

fn readme() -> Vec<String> {
    let results = Results::of("group-caching");
    let [_, zone, unique, room] = SCHEMES.map(|(_, scheme)| hits(&results, scheme, 1_400_000));
    let page = read("docs/validation.md");
    let cases: Vec<&str> = page.lines().filter(|line| line.starts_with("| ns-2 |")).collect();
    let held_out = |row: &str| row.rsplit('|').nth(2).unwrap().trim() == "yes";
    let agreement = |rows: Vec<&str>| {
        format!("{} of {}", rows.iter().filter(|row| row.ends_with("| yes |")).count(), rows.len())
    };
    vec![
        format!("is {unique} or {room}, against {zone} for ZoneCooperative"),
        format!(
            "in {} cases that had no part",
            agreement(cases.iter().copied().filter(|row| held_out(row)).collect())
        ),
        format!("{} in all", agreement(cases)),
    ]
}

fn group_caching() -> Vec<String> {
    let results = Results::of("group-caching");
    let both = |id: &str, column| {
        [id.to_owned(), format!("{id}-room-first")].map(|id| results.claim(&id, column))
    };
    let [unique, room] = both("highest-hit-ratio", "points_supported");
    let settings = results.claim("highest-hit-ratio", "points");
    let gains = [both("hit-ratio-gain", "effect_min"), both("hit-ratio-gain", "effect_max")];
    let (loss, gain) = range(gains.concat().into_iter().map(percent));
    let in_points =
        ["effect_min", "effect_max"].map(|column| both("hit-ratio-gain-points", column));
    let (fewer, more) = range(in_points.concat().into_iter().map(percent));
    let [most, most_room] = both("latency-gain", "effect_min").map(|effect| -percent(effect));
    let least = -percent(results.claim("latency-gain", "effect_max"));
    let paths = results.mean("cache_size", "reachability", "scheme.name=zone; cache.size=200000");
    let answered = |link, rate| {
        let point = format!("network.link={link}; requests.rate={rate}");
        percent(results.mean("load", "accessibility", &point))
    };
    let mut phrases = vec![
        format!("in {unique} of {settings} settings under unique first, and in {room} under room"),
        format!("ranges from −{} to +{gain} %", -loss),
        format!("ranges from −{} to +{more} points", -fewer),
        format!("{least} to {most} % below under unique first, and up to {most_room} % below"),
        format!("only {} % of the pairs", percent(paths)),
        format!("gets {} % of its requests answered on the ideal", answered("ideal", "0.2")),
        format!("but {} % on 802.11", answered("csma", "0.2")),
        format!("that rate it gets {} % answered", answered("csma", "0.01")),
    ];
    for (name, scheme) in SCHEMES {
        let cells = [200_000, 600_000, 1_400_000].map(|bytes| hits(&results, scheme, bytes));
        phrases.push(format!("| {name} | {} |", cells.join(" | ")));
    }
    phrases
}

fn neighbor_group() -> Vec<String> {
    let results = Results::of("neighbor-group");
    let answered = |variant| {
        results.mean("readings", "accessibility", &format!("variant={variant}; cache.size=800000"))
    };
    let added = |variant| 100.0 * (answered(variant) - answered("Group Caching"));
    let paths = |pause| {
        let point = format!("scheme.name=zone; mobility.pause={pause}");
        percent(results.mean("pause", "reachability", &point))
    };
    let [aodv, free] = ["aodv", "free-routes"].map(|routing| {
        100.0 * results.claim(&format!("accessibility-rises-with-pause-{routing}-250m"), "effect")
    });
    vec![
        format!("under AODV, by {aodv:.1} points, against {free:.1} points"),
        format!("adds {:.1} points of accessibility if only", added("Neighbor Group")),
        format!("adds {:.1} points if every node", added("All repeat")),
        format!("from {} % at a pause of 10 s to {} % at 400 s", paths("10.0"), paths("400.0")),
    ]
}

fn tcca() -> Vec<String> {
    let results = Results::of("tcca");
    let help = |name| {
        percent(results.mean("nature", "cooperation_malicious", &format!("scheme.name={name}")))
    };
    let (least, most) = range(["simple", "coca", "coacs"].map(help));
    let [coca, tcca] = ["coca", "tcca"].map(|name| {
        let point = format!("scheme.name={name}; mobility.group_size=10");
        percent(results.mean("group_size", "group_hit_ratio", &point))
    });
    let [alone, thirty] = [1, 30].map(|size| {
        let point = format!("scheme.name=none; mobility.group_size={size}");
        millis(results.mean("moving_server", "latency", &point))
    });
    let (low, high) = range(results.means("group_size", "latency", "scheme.name=none"));
    let [expiring, lasting] = ["ttl", "none"].map(|mode| {
        let [without, with] = [false, true].map(|on| {
            let point = format!("scheme.tcca.hand_over={on}; consistency.mode={mode}");
            results.mean("hand_over", "group_hit_ratio", &point)
        });
        100.0 * (with - without)
    });
    let [leads, sizes] =
        ["points_supported", "points"].map(|of| results.claim("most-hits-lasting", of));
    let sent = |variant| results.mean("readings", "total_bytes", &format!("variant={variant}"));
    let (cheapest, dearest) = range(["N-CoCa", "CoCa", "COACS"].map(sent));
    vec![
        format!("{:.1} MB, against {cheapest:.1} to {dearest:.1} MB", sent("TCCA")),
        format!("it sends {:.1} MB", sent("TCCA, greed unchecked")),
        format!("relay {} % of the requests", help("tcca")),
        format!("do so for {least} to {most} %"),
        format!("is {coca} % and TCCA's {tcca} %"),
        format!("leads at {leads} of {sizes} cache sizes"),
        format!("from {alone} to {thirty} ms"),
        format!("stays at {} to {} ms", millis(low), millis(high)),
        format!("adds {expiring:.1} points of hits"),
        format!("and {lasting:.1} points if they"),
    ]
}

fn overhearing() -> Vec<String> {
    let results = Results::of("overhearing");
    let [faster, all] =
        ["points_supported", "points"].map(|of| results.claim("faster-than-benefit", of));
    let cheaper = results.claim("cheaper-than-benefit", "points_supported");
    let saved = |id| -1e3 * results.claim(id, "effect");
    let delay = results.mean("readings", "latency", "variant=Benefit");
    let [base, twice] = ["1.0", "2.0"].map(|rate| {
        let point = format!("scheme.name=overhear; requests.rate={rate}");
        100.0 * results.mean("rate", "pended_ratio", &point)
    });
    let [managed, plain] = ["overhear-managed", "overhear"].map(|name| {
        let point = format!("scheme.name={name}; data.update_interval=200.0");
        percent(results.mean("updates", "stale_ratio", &point))
    });
    let effect = |id| millis(results.claim(id, "effect"));
    vec![
        format!("in {faster} of {all} settings, and sends fewer messages in {cheaper} of"),
        format!("takes {:.1} ms off a delay of {} ms", saved("counting-helps"), millis(delay)),
        format!("a pending reply {:.1} ms", saved("pending-helps")),
        format!(
            "{base:.1} % of the requests in that way at the base load, and {twice:.1} % at twice"
        ),
        format!("is {} ms faster than benefit", -effect("faster-than-benefit-moving")),
        format!("and {} ms faster with", -effect("faster-than-benefit-moving-short-memory")),
        format!("{managed} % of its answers are stale, against {plain} %"),
    ]
}

fn hop_streaming() -> Vec<String> {
    let results = Results::of("hop-streaming");
    let at = |metric, hc| results.means("hc", metric, &format!("scheme.hop.hc={hc}"));
    let pairs = |metric| at(metric, 2).into_iter().zip(at(metric, 0));
    let lost = range(pairs("hit_ratio").map(|(two, all)| 100.0 * (all - two))).1;
    let (least, most) = range(pairs("bytes").map(|(two, all)| percent(two / all - 1.0)));
    let [(low, high), (low_all, high_all)] =
        [2, 0].map(|hc| range(at("adjacent_share", hc).into_iter().map(percent)));
    let [(fewest, most_whole), (small, _)] = [3_750_000, 42_000].map(|bytes| {
        let answered = results.means("csma", "accessibility", &format!("data.size={bytes}"));
        range(answered.into_iter().map(percent))
    });
    let warm = |metric, hc| results.mean("warm", metric, &format!("scheme.hop.hc={hc}"));
    let [two, unlimited] = [2, 0].map(|hc| percent(warm("hit_ratio", hc)));
    let (lowest, highest) =
        range(results.means("equal_plays", "hit_ratio", "").into_iter().map(percent));
    vec![
        format!("is {two} % with Hc = 2 and {unlimited} % without"),
        format!("takes {} % fewer bytes", percent(1.0 - warm("bytes", 2) / warm("bytes", 0))),
        format!("stays at {lowest} to {highest} %"),
        format!("at most {lost:.1} points below"),
        format!("takes {least} to {most} % more bytes"),
        format!("{low} to {high} % of the hits"),
        format!("and {low_all} to {high_all} % without a limit"),
        format!("only {fewest} to {most_whole} % of the paper's"),
        format!("of which {small} % arrive"),
    ]
}

fn others() -> Vec<String> {
    let yin_cao = Results::of("yin-cao");
    let delays = |point: String| yin_cao.means("cache_size", "latency", &point);
    let (least, most) = range(["popular", "always"].into_iter().flat_map(|stored| {
        let hybrid = delays(format!("scheme.hybrid-cache.small_items={stored}"));
        let pairs = hybrid.into_iter().zip(delays("scheme.name=cache-path".to_owned()));
        pairs.map(|(hybrid, path)| percent(hybrid / path - 1.0))
    }));
    let overloaded = percent(range(yin_cao.means("csma", "accessibility", "")).1);
    let roadside = Results::of("roadside");
    let enough = |sweep| {
        let answered = |units| {
            roadside.means(sweep, "accessibility", &format!("class.roadside.count={units}"))
        };
        [1, 4, 9, 16, 25, 36].into_iter().find(|&units| range(answered(units)).0 >= 0.9).unwrap()
    };
    let with = |metric, name, units| {
        roadside.mean("units", metric, &format!("scheme.name={name}; class.roadside.count={units}"))
    };
    let [zone, none] = ["zone", "none"].map(|name| percent(with("accessibility", name, 4)));
    let cached = |metric, bytes| {
        roadside.mean(
            "unit_caches",
            metric,
            &format!("scheme.name=lce; class.roadside.cache.size={bytes}"),
        )
    };
    let [before, after] = [0, 2_000_000].map(|bytes| percent(cached("hit_ratio", bytes)));
    let saved = 1.0 - cached("backhaul_bytes", 2_000_000) / cached("backhaul_bytes", 0);
    vec![
        format!("{least} to {most} % slower than CachePath"),
        format!("at most {overloaded} % of the requests are answered"),
        format!("and {} are enough, under every scheme", enough("units")),
        format!("for a path, {} are enough", enough("patient")),
        format!("answers {zone} % of the requests at once, against {none} %"),
        format!("hit ratio from {before} to {after} %"),
        format!("backhaul by {} %", percent(saved)),
    ]
}

fn stations() -> Vec<String> {
    let stations = Results::of("stations");
    let hits = |variant: &str, alpha: &str| {
        stations.mean(
            "skew",
            "hit_ratio",
            &format!("variant={variant}; requests.zipf_alpha={alpha}"),
        )
    };
    let [alone, lru, popular, spread, bound] =
        ["Alone, LRU", "Cooperating, LRU", "Most popular at each", "Each item once", "Bound"]
            .map(|variant| percent(hits(variant, "0.8")));
    let gain = |alpha| percent(hits("Cooperating, LRU", alpha) - hits("Alone, LRU", alpha));
    let roadside = Results::of("roadside");
    let [edge, group, best] = ["edge", "group", "bound"].map(|name| {
        let values = format!("scheme.name={name}; class.roadside.cache.size=2000000");
        percent(roadside.mean("unit_caches", "hit_ratio", &values))
    });
    vec![
        format!("hit ratio from {alone} to {lru} %"),
        format!(
            "gain is {} points at a skew of 0.4, and {} points at 1.2",
            gain("0.4"),
            gain("1.2")
        ),
        format!("items at each station give {popular} %"),
        format!("each item once gives {spread} %, against a bound of {bound} %"),
        format!("`edge` hits {edge} % and `group` {group} %, against a bound of {best} %"),
    ]
}

/// Figures that are a paper's or a setting's, and not measured.
const GIVEN: [&str; 7] = [
    "a hit ratio 3 to 30 %",
    "a latency 5 to 25 %",
    "With 5 ms in place of our 20 ms",
    "our assumed 20 ms",
    "if it waits 5 ms",
    "margin of 5 points",
    "To answer 90 % of",
];

/// The text without the phrases, each of which it must have.
fn without(text: &str, phrases: &[String]) -> String {
    let missing: Vec<_> = phrases.iter().filter(|phrase| !text.contains(*phrase)).collect();
    assert!(missing.is_empty(), "the results say otherwise: {missing:#?}");
    phrases.iter().fold(text.to_owned(), |rest, phrase| rest.replace(phrase, "…"))
}

#[test]
fn the_readme_quotes_the_results() {
    without(&in_one_line(&read("README.md")), &readme());
}

#[test]
fn every_figure_of_the_page_on_papers_is_in_the_results() {
    let page = read("docs/papers.md");
    let prose: Vec<_> = page.split("<!--").filter(|part| !part.starts_with(" generated")).collect();
    let measured = [
        group_caching(),
        neighbor_group(),
        tcca(),
        overhearing(),
        hop_streaming(),
        others(),
        stations(),
    ];
    let rest = without(&in_one_line(&prose.concat()), &measured.concat());
    let rest = without(&rest, &GIVEN.map(str::to_owned));
    let words: Vec<_> = rest.split(' ').collect();
    for around in words.windows(4) {
        let unit = around[3].trim_end_matches(['.', ',']);
        let is_figure = around[2].parse::<f64>().is_ok() && ["%", "ms", "points"].contains(&unit);
        assert!(!is_figure, "nothing checks this figure: {}", around.join(" "));
    }
}
