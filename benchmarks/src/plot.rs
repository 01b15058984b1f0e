//! Latency against depth.

use plotters::prelude::*;

use crate::case::{Case, Method, Sample};
use crate::table::Database;

const COLOURS: [RGBColor; 7] = [
    RGBColor(150, 150, 150),
    RGBColor(213, 94, 0),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 70, 200),
    RGBColor(0, 158, 115),
    RGBColor(0, 0, 0),
];

pub fn draw(samples: &[Sample], path: &str) -> anyhow::Result<()> {
    let root = SVGBackend::new(path, (1080, 420)).into_drawing_area();
    root.fill(&WHITE)?;
    let (panels, legend) = root.split_vertically(380);
    for (database, panel) in Database::ALL.into_iter().zip(panels.split_evenly((1, 3))) {
        let mut chart = ChartBuilder::on(&panel)
            .caption(database.to_string(), ("sans-serif", 20))
            .margin(12)
            .x_label_area_size(40)
            .y_label_area_size(60)
            .build_cartesian_2d((1.0..40_000.0).log_scale(), (0.01..20_000.0).log_scale())?;
        let plain = |value: &f64| value.to_string();
        let mut mesh = chart.configure_mesh();
        mesh.light_line_style(TRANSPARENT)
            .label_style(("sans-serif", 14));
        mesh.x_desc("Page")
            .y_desc("ms")
            .x_label_formatter(&plain)
            .y_label_formatter(&plain)
            .draw()?;
        for (method, colour) in Method::PAGING.into_iter().zip(COLOURS) {
            let line = samples.iter().filter(|sample| {
                (sample.database, sample.case, sample.method) == (database, Case::ALL[0], method)
            });
            chart.draw_series(LineSeries::new(
                line.map(|sample| (sample.page as f64, sample.ms)),
                colour.stroke_width(2),
            ))?;
        }
    }
    for (x, (method, colour)) in (20..)
        .step_by(150)
        .zip(Method::PAGING.into_iter().zip(COLOURS))
    {
        legend.draw(&PathElement::new(
            [(x, 16), (x + 18, 16)],
            colour.stroke_width(3),
        ))?;
        legend.draw(&Text::new(
            method.to_string(),
            (x + 24, 11),
            ("sans-serif", 15),
        ))?;
    }
    Ok(root.present()?)
}
