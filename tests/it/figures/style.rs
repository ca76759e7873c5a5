//! `[style]`, ranges that cut, and labels.

use super::{assert_legible, with_figures};
use crate::workspace::{SMALL, Workspace};

const LINES: &str = "x = 'cache.size', y = 'hit_ratio'";

fn file(workspace: &Workspace, name: &str) -> String {
    workspace.read(&format!("results/e/figures/{name}"))
}

fn bytes(workspace: &Workspace, name: &str) -> Vec<u8> {
    std::fs::read(workspace.path(&format!("results/e/figures/{name}"))).unwrap()
}

fn number_after(text: &str, start: &str) -> f64 {
    let rest = text.split_once(start).unwrap_or_else(|| panic!("no {start} in {text}")).1;
    rest.split(|letter: char| !letter.is_ascii_digit() && letter != '.')
        .next()
        .unwrap()
        .parse()
        .unwrap()
}

/// Where a text stands, in points.
fn place(svg: &str, text: &str) -> (f64, f64) {
    let line = svg.lines().find(|line| line.starts_with("<text") && line.contains(text)).unwrap();
    (number_after(line, " x=\"") / 10.0, number_after(line, " y=\"") / 10.0)
}

#[test]
fn font_size_and_colour_reach_every_format_and_only_redraw() {
    let workspace = with_figures(&[LINES, &format!("{LINES}, font = 'sans', width = '3.33 in'")]);
    workspace.ok("run e.toml");
    let style = "[style]\nfont = 'serif'\nfont_size = '9 pt'\nwidth = '12.2 cm'\nheight = '6 cm'\n\
                 colors = { lce = '#123456' }\nmarkers = { simple = 'hollow star' }\n";
    workspace.write("e.toml", workspace.read("e.toml") + style);
    workspace.ok("run e.toml --strict").says("0 to simulate");

    // 12.2 cm are 345.83 pt, and 6 cm 170.08 pt.
    let (svg, tex) = (file(&workspace, "f0.svg"), file(&workspace, "f0.tex"));
    assert!(svg.contains("width=\"345.82pt\" height=\"170.07pt\" viewBox=\"0 0 3458.2 1700.7\""));
    assert!(svg.contains("font-family=\"Liberation Serif") && svg.contains("font-size=\"90\""));
    assert!(svg.contains("#123456") && tex.contains("red,18;green,52;blue,86"));
    for expected in
        ["rectangle (345.82pt,-170.07pt)", "{ptm}", "\\fontsize{9}", "mark=hopsweep hollow star"]
    {
        assert!(tex.contains(expected), "{expected}");
    }
    assert_legible(&svg);
    let pdf = String::from_utf8_lossy(&bytes(&workspace, "f0.pdf")).into_owned();
    assert!(pdf.contains("LiberationSerif") && !pdf.contains("LiberationSans"));
    assert!((number_after(&pdf, "/MediaBox [0 0 ") - 345.82).abs() < 0.01);
    let mut png =
        png::Decoder::new(std::io::Cursor::new(bytes(&workspace, "f0.png"))).read_info().unwrap();
    assert_eq!((png.info().width, png.info().height), (1440, 708));
    let mut pixels = vec![0; png.output_buffer_size()];
    png.next_frame(&mut pixels).unwrap();
    assert!(pixels.chunks(3).any(|pixel| pixel == [0x12, 0x34, 0x56]));

    let own = file(&workspace, "f1.svg");
    assert!(
        own.contains("width=\"239.76pt\" height=\"170.07pt\"") && own.contains("Liberation Sans")
    );
}

#[test]
fn the_legend_stands_where_it_is_asked_for() {
    let places = ["top", "right", "top-left", "lower right", "none"];
    let figures = places.map(|place| {
        format!("{LINES}, legend = '{place}', y_range = ['-300 %', '400 %'], height = '60 mm'")
    });
    let workspace = with_figures(&figures.each_ref().map(String::as_str));
    workspace.ok("run e.toml");
    let svgs = [0, 1, 2, 3, 4].map(|at| file(&workspace, &format!("f{at}.svg")));
    let [top, right, top_left, bottom_right] = [0, 1, 2, 3].map(|at| place(&svgs[at], ">LCE<"));
    assert!(top.1 < place(&svgs[0], ">400<").1 && right.0 > place(&svgs[1], ">50<").0);
    assert!(
        top_left.0 < 100.0 && top_left.1 < 40.0 && bottom_right.0 > 170.0 && bottom_right.1 > 120.0
    );
    assert!(!svgs[4].contains(">LCE<") && !file(&workspace, "f4.tex").contains("addlegendentry"));
    svgs.iter().for_each(|svg| assert_legible(svg));

    let covering =
        with_figures(&[&format!("{LINES}, legend = 'top-right', y_range = ['-900 %', '150 %']")]);
    covering.ok("run e.toml").says("the legend hides");
}

#[test]
fn a_range_cuts_and_the_csv_keeps_every_value() {
    let cut = "x_range = ['30 kB', '60 kB'], y_range = ['1 %', '99 %']";
    let workspace = with_figures(&[
        LINES,
        &format!("{LINES}, {cut}"),
        &format!("{LINES}, y_range = [2e-9, 3e-9]"),
    ]);
    workspace.ok("run e.toml").says("f2: no value lies within");
    assert_eq!(file(&workspace, "f0.csv"), file(&workspace, "f1.csv"));
    let tex = file(&workspace, "f1.tex");
    assert!(
        tex.contains("xmin=30, xmax=60")
            && tex.contains("ymin=1, ymax=99")
            && !tex.contains("(20,")
    );
    // A third of the way from 20 to 50 kB.
    let rows = workspace.rows("results/e/figures/f1.csv");
    let [small, large] = [0, 1].map(|at| rows[at]["mean"].parse::<f64>().unwrap());
    let at_frame = number_after(tex.split_once("% SimpleCache").unwrap().1, "(30,");
    assert!((at_frame - (2.0 * small + large) / 3.0).abs() < 1e-4);
}

#[test]
fn a_narrow_axis_is_rescaled_for_tex_and_keeps_its_labels() {
    let workspace = with_figures(&["x = 'cache.size', y = 'near'"]);
    workspace.write(
        "e.toml",
        workspace.read("e.toml") + "[metric.near]\nformula = '1000 + hit_ratio / 10'",
    );
    workspace.ok("run e.toml");
    let tex = file(&workspace, "f0.tex");
    assert!(
        tex.contains("ymin=0, ymax=100") && tex.contains("{1000.0") && tex.contains("xmin=18.5"),
        "{tex}"
    );
}

#[test]
fn dollars_are_mathematics_only_when_asked() {
    let labelled =
        format!(r"{LINES}, x_label = 'Size $C_{{max}}$', labels.lce = '$\lambda^2$ ∈ S'");
    let workspace =
        with_figures(&[&format!("{labelled}, math = true, caption = '$H_c$'"), &labelled]);
    workspace.ok("run e.toml");
    let (svg, tex) = (file(&workspace, "f0.svg"), file(&workspace, "f0.tex"));
    assert!(
        svg.contains(r#"font-style="italic">C</tspan>"#)
            && svg.contains(r#"font-size="58" dy="14">max</tspan>"#)
    );
    assert!(tex.contains("Size $C_{max}$ (kB)") && tex.contains(r"$\lambda ^2$"));
    assert_legible(&svg);
    let pdf = String::from_utf8_lossy(&bytes(&workspace, "f0.pdf")).into_owned();
    assert_eq!(pdf.matches("/FontFile2").count(), 3);
    assert!(workspace.read("results/e/report.html").contains("<i>H</i><sub><i>c</i></sub>"));
    assert!(file(&workspace, "f1.svg").contains(">Size $C_{max}$ (kB)<"));
    assert!(file(&workspace, "f1.tex").contains(r"Size \$C\_\{max\}\$"));
    for again in 0..4 {
        workspace.ok(&format!("run e.toml --out {again}"));
        workspace.assert_same_results("results/e", &format!("{again}/e"));
    }
}

#[test]
fn a_value_can_have_a_label_and_stand_last() {
    let last = "labels = { 'cache.size = 20 kB' = { text = 'no limit', last = true } }";
    let workspace = with_figures(&[
        &format!("{LINES}, {last}"),
        &format!("x = 'scheme.name', y = 'hops', series = 'cache.size', {last}"),
        &format!("{LINES}, labels = {{ 'cache.size=20000' = 'least' }}"),
    ]);
    workspace.ok("run e.toml --strict");
    let svg = file(&workspace, "f0.svg");
    assert!(place(&svg, ">no limit<").0 > place(&svg, ">50<").0);
    let rows = workspace.rows("results/e/figures/f1.csv");
    assert_eq!(
        [0, 3].map(|at| rows[at]["series"].as_str()),
        ["Cache size = 50 kB", "Cache size = no limit"]
    );
    let svg = file(&workspace, "f2.svg");
    assert!(place(&svg, ">least<").0 < place(&svg, ">50<").0);
}

#[test]
fn a_label_or_colour_that_matches_nothing_is_warned_of() {
    let workspace = with_figures(&[&format!("{LINES}, labels.zone = 'Z', colors.lcd = 'red'")]);
    let labels = "[labels]\nsimpel = 'S'\nlce = 'L'\nhops = 'H'\ncache.size = 'C'\n'cache.size = 30 kB' = 'X'\n";
    workspace.write("e.toml", workspace.read("e.toml") + labels);
    let call = workspace
        .ok("run e.toml --dry-run")
        .says("did you mean `simple`")
        .says("f0: `lcd` in `colors`");
    assert_eq!(call.stderr.matches("matches nothing").count(), 4, "{}", call.stderr);
    workspace.call("run e.toml --strict").exits(2).says("`zone` matches nothing");
}

#[test]
fn a_wrong_setting_is_refused_with_its_place_and_a_fix() {
    for (setting, message) in [
        ("font = 'comic'", "write one of sans, serif"),
        ("font_size = '90 pt'", "from 4 pt to 40 pt"),
        ("font_size = nan", "from 4 pt to 40 pt"),
        ("width = 12", "\"12.2 cm\""),
        ("width = '-3 cm'", "above 0"),
        ("width = '2 cm'", "needs a width of 40 mm"),
        ("height = '1 cm'", "needs a height of 20 mm"),
        ("legend = 'middle'", "top-left"),
        ("colors.lce = '#12'", "\"#d55e00\""),
        ("markers.lce = 'blob'", "circle, square"),
        ("y_range = ['70 %', '40 %']", "swap them"),
        ("y_range = '70 %'", "two ends"),
        ("y_range = [40, 70]", "\"40 %\""),
        ("y_range = [0, 1], y_log = true", "cannot reach 0"),
        ("y_range = [0, 1], y_min = 0", "remove `y_min`"),
        ("x_range = [20, 50]", "from 20 kB to 50 kB"),
        ("y_unit = 'ms'", "not a unit"),
        (r"math = true, y_label = '$\input{x}$'", r"`\input` is not known"),
        ("math = true, y_label = 'in $'", "not closed"),
    ] {
        let workspace = with_figures(&[&format!("{LINES}, {setting}")]);
        workspace.call("run e.toml").exits(2).says("e.toml:1:").says(message);
        assert!(!workspace.path("results").exists());
    }
    Workspace::with(&format!("style.colours = {{}}\n{SMALL}"))
        .call("run e.toml")
        .exits(2)
        .says("did you mean `colors`");
    Workspace::with(&format!("style.width = '1 cm'\n{SMALL}"))
        .call("run e.toml")
        .exits(2)
        .says("needs a width");
}
