//! From the keys that a user set to a valid scenario.

use super::*;
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// The keys that were set, by full name, each already checked by its [`Key`].
pub type Settings = BTreeMap<String, Value>;

/// What a movement file says about the network.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    pub nodes: u32,
    pub width: f64,
    pub height: f64,
}

/// Values that contradict each other, blamed on the key to change.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{key}: {problem}")]
pub struct Invalid {
    pub key: String,
    pub problem: String,
}

impl Invalid {
    pub fn new(key: &str, problem: impl Into<String>) -> Self {
        Self { key: key.to_owned(), problem: problem.into() }
    }
}

fn require(holds: bool, key: &str, problem: &str) -> Result<(), Invalid> {
    if holds { Ok(()) } else { Err(Invalid::new(key, problem)) }
}

static DEFAULTS: LazyLock<BTreeMap<&str, Value>> = LazyLock::new(|| {
    KEYS.iter().map(|key| (key.name, key.default_value().expect("a default that parses"))).collect()
});

/// Settings over the defaults.
struct Reader<'a>(&'a Settings);

impl Reader<'_> {
    fn value(&self, name: &str) -> Value {
        self.0.get(name).unwrap_or_else(|| &DEFAULTS[name]).clone()
    }

    fn optional(&self, name: &str) -> Option<f64> {
        if let Value::Number(number) = self.value(name) { Some(number) } else { None }
    }

    fn number(&self, name: &str) -> f64 {
        self.optional(name).expect("a numeric key with a default")
    }

    fn count(&self, name: &str) -> u32 {
        self.number(name) as u32
    }

    fn word(&self, name: &str) -> String {
        if let Value::Text(word) = self.value(name) { word } else { String::new() }
    }
}

impl Scenario {
    /// `options` are those of the scheme that `settings` name; `extent` is the movement file's, if any.
    pub fn resolve(
        settings: &Settings,
        options: &[Key],
        extent: Option<Extent>,
    ) -> Result<Self, Invalid> {
        let keys = Reader(settings);
        let setting = keys.setting(extent)?;
        let warmup = keys.number("time.warmup");
        require(
            warmup < setting.duration,
            "time.warmup",
            "it must be shorter than time.duration, which includes it",
        )?;
        let window = keys.optional("time.window");
        require(
            window.is_none_or(|window| setting.duration / window <= 10_000.0),
            "time.window",
            "a run can have at most 10000 windows; make them longer",
        )?;
        let scheme = keys.word("scheme.name");
        let option = |key: &Key| {
            let name = format!("scheme.{scheme}.{}", key.name);
            let value = settings.get(&name).cloned().map_or_else(|| key.default_value(), Ok);
            Ok((
                key.name,
                value
                    .map_err(|problem| Invalid::new(&name, format!("in its default, {problem}")))?,
            ))
        };
        Ok(Self {
            warmup,
            window,
            timeout: keys.number("requests.timeout"),
            retries: keys.count("requests.retries"),
            deadline: keys.number("requests.deadline"),
            radio: keys.radio(&setting)?,
            energy: keys.energy(),
            consistency: keys.consistency(),
            cache_bytes: match keys.value("cache.size") {
                Value::Items(items) => (items * setting.data.mean_size()) as u64,
                _ => keys.number("cache.size") as u64,
            },
            policy: keys.policy(),
            value_weights: ["frequency", "size", "recency"]
                .map(|part| keys.number(&format!("cache.value.{part}"))),
            options: options.iter().map(option).collect::<Result<_, Invalid>>()?,
            scheme,
            setting,
        })
    }
}

impl Reader<'_> {
    fn setting(&self, extent: Option<Extent>) -> Result<Setting, Invalid> {
        let unless_given = |name: &str, of_file: Option<f64>| match of_file {
            Some(number) if !self.0.contains_key(name) => number,
            _ => self.number(name),
        };
        let nodes = unless_given("network.nodes", extent.map(|extent| extent.nodes.into())) as u32;
        if let Some(Extent { nodes: in_file, .. }) = extent {
            let problem =
                format!("the movement file has only {in_file} nodes; lower or remove this key");
            require(nodes <= in_file, "network.nodes", &problem)?;
        }
        let (range, range_sd) = (self.number("network.range"), self.number("network.range_sd"));
        require(
            2.0 * range_sd < range,
            "network.range_sd",
            "it must be less than half of network.range",
        )?;
        let data = self.data()?;
        let clients = nodes - u32::from(data.server);
        require(
            clients > 0,
            "network.nodes",
            "a server asks nothing, so at least 2 nodes are needed",
        )?;
        Ok(Setting {
            duration: self.number("time.duration"),
            tick: self.number("time.tick"),
            nodes,
            width: unless_given("network.width", extent.map(|extent| extent.width)),
            height: unless_given("network.height", extent.map(|extent| extent.height)),
            range,
            range_sd,
            mobility: self.mobility()?,
            churn: self.churn(clients)?,
            data,
            demand: (self.value("requests.file") == Value::Unset).then(|| self.demand(clients)),
            behaviour: self.behaviour()?,
            battery: self.number("resources.battery"),
            poorest: self.number("resources.poorest"),
        })
    }

    fn mobility(&self) -> Result<Mobility, Invalid> {
        let has_file = self.value("mobility.file") != Value::Unset;
        // A movement file alone selects `trace`; a model given beside it wins, so that a sweep can compare them.
        let implied = has_file && !self.0.contains_key("mobility.model");
        Ok(match if implied { "trace".to_owned() } else { self.word("mobility.model") }.as_str() {
            "trace" => {
                require(
                    has_file,
                    "mobility.model",
                    "`trace` needs a movement file; set mobility.file",
                )?;
                Mobility::Trace
            }
            "static" => Mobility::Static,
            "group" => Mobility::Group {
                reference: self.waypoint()?,
                size: self.count("mobility.group_size"),
                radius: self.number("mobility.group_radius"),
            },
            _ => Mobility::Waypoint(self.waypoint()?),
        })
    }

    fn waypoint(&self) -> Result<Waypoint, Invalid> {
        let (min_speed, max_speed) =
            (self.number("mobility.min_speed"), self.number("mobility.max_speed"));
        require(
            min_speed > 0.0,
            "mobility.min_speed",
            "with a minimum speed of 0, random waypoint has no stationary state and its mean speed decays \
             to 0; write a positive speed, or mobility.model = \"static\"",
        )?;
        require(
            min_speed <= max_speed,
            "mobility.max_speed",
            "it must be at least mobility.min_speed",
        )?;
        let fixed_pause = self.word("mobility.pause_law") == "fixed";
        Ok(Waypoint { min_speed, max_speed, pause: self.number("mobility.pause"), fixed_pause })
    }

    fn churn(&self, clients: u32) -> Result<Option<Churn>, Invalid> {
        let (nodes, interval) = (self.count("churn.nodes"), self.number("churn.interval"));
        let downtime = self.optional("churn.downtime").unwrap_or(interval);
        let away = f64::from(nodes) * (downtime / interval - 1e-9).ceil().max(1.0);
        let problem = format!(
            "{away} nodes would be away at once, but only {clients} can leave; lower this key or churn.downtime"
        );
        require(away <= clients.into(), "churn.nodes", &problem)?;
        Ok((nodes > 0).then_some(Churn { nodes, interval, downtime }))
    }

    fn data(&self) -> Result<Data, Invalid> {
        let (contents, frames, size) =
            (self.count("data.items"), self.count("data.frames"), self.count("data.size"));
        let size_max = self.optional("data.size_max").map_or(size, |largest| largest as u32);
        require(size <= size_max, "data.size_max", "it must be at least data.size")?;
        require(
            frames <= size,
            "data.frames",
            "a frame would be smaller than a byte; raise data.size",
        )?;
        let fits = u64::from(contents) * u64::from(frames) <= 10_000_000;
        require(fits, "data.frames", "data.items times data.frames must be at most 10000000")?;
        Ok(Data {
            contents,
            size,
            size_max,
            server: self.word("data.owners") == "server",
            frames,
            frame_interval: self.number("data.frame_interval"),
            update_interval: self.optional("data.update_interval"),
        })
    }

    fn demand(&self, clients: u32) -> Demand {
        let sharers = if self.word("requests.rate_per") == "network" { clients } else { 1 };
        Demand {
            node_rate: self.number("requests.rate") / f64::from(sharers),
            popularity: match self.word("requests.popularity").as_str() {
                "zipf" => Popularity::Zipf { alpha: self.number("requests.zipf_alpha") },
                "uniform" => Popularity::Uniform,
                _ => Popularity::Hot {
                    items: self.number("requests.hot_items"),
                    share: self.number("requests.hot_share"),
                },
            },
            periods: self
                .optional("requests.idle")
                .map(|idle| Periods { active: self.number("requests.active"), idle }),
        }
    }

    fn behaviour(&self) -> Result<Behaviours, Invalid> {
        let names = ["behaviour.selfish", "behaviour.lazy", "behaviour.greedy"];
        let [selfish, lazy, greedy] = names.map(|name| self.number(name));
        let blamed = if greedy > 0.0 { names[2] } else { names[1] };
        let problem = "the shares of selfish, lazy and greedy nodes must add up to at most 100 %";
        require(selfish + lazy + greedy <= 1.0 + 1e-9, blamed, problem)?;
        Ok(Behaviours {
            selfish,
            lazy,
            greedy,
            greedy_factor: self.number("behaviour.greedy_factor"),
        })
    }

    fn radio(&self, setting: &Setting) -> Result<Radio, Invalid> {
        let sense_range =
            self.optional("network.sense_range").unwrap_or(setting.range * 11.0 / 5.0);
        let shared = self.word("network.link") == "csma";
        require(
            !shared || sense_range >= setting.range,
            "network.sense_range",
            "it must be at least network.range",
        )?;
        Ok(Radio {
            bandwidth: self.number("network.bandwidth"),
            timing: if self.word("network.radio") == "ofdm" { Timing::Ofdm } else { Timing::Dsss },
            link: if shared { Link::Csma { sense_range } } else { Link::Ideal },
            routing: match self.word("network.routing").as_str() {
                "aodv" => Routing::Aodv,
                "dsdv" => Routing::Dsdv,
                _ => Routing::Shortest,
            },
            breaks: match (&*self.word("network.routing"), &*self.word("network.breaks")) {
                ("aodv", "any") => Breaks::Any,
                ("aodv", "ignored") => Breaks::Ignored,
                _ => Breaks::Gone,
            },
        })
    }

    fn energy(&self) -> Energy {
        let cost = |name: &str| Cost {
            per_byte: self.number(&format!("energy.{name}_per_byte")),
            per_packet: self.number(&format!("energy.{name}")),
        };
        Energy {
            send: cost("send"),
            receive: cost("receive"),
            broadcast_send: cost("broadcast_send"),
            broadcast_receive: cost("broadcast_receive"),
            overhear: cost("overhear"),
            discard: cost("discard"),
        }
    }

    fn consistency(&self) -> Consistency {
        let ttl = self.number("consistency.ttl");
        match self.word("consistency.mode").as_str() {
            "ttl" => Consistency::Ttl { ttl },
            "adaptive-ttl" => Consistency::AdaptiveTtl {
                factor: self.number("consistency.ttl_factor"),
                longest: ttl,
            },
            "invalidate" => Consistency::Invalidate,
            "validate" => Consistency::Validate,
            "poll" => Consistency::Poll { interval: self.number("consistency.poll_interval") },
            _ => Consistency::None,
        }
    }

    fn policy(&self) -> Policy {
        match self.word("cache.policy").as_str() {
            "lfu" => Policy::Lfu,
            "fifo" => Policy::Fifo,
            "sieve" => Policy::Sieve,
            "random" => Policy::Random,
            "value" => Policy::Value,
            "sxo" => Policy::Sxo,
            "luv" => Policy::Luv,
            _ => Policy::Lru,
        }
    }
}
