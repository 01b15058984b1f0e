//! A framework with no integration needs only the request's URL. This one speaks the `http` types.

use http::{Request, Response, header};
use pagerkit::{Pager, Problem, decorator::Bounds, html};

fn handle(pager: &Pager, request: &Request<()>) -> http::Result<Response<String>> {
    let rows: Vec<u32> = (1..=65).collect();
    match pager.paginate_slice(&rows, request.uri().to_string()) {
        Ok(page) => Response::builder()
            .header(header::CONTENT_TYPE, "text/html; charset=utf-8")
            .header(header::LINK, page.link_header())
            .body(format!("<p>{:?}</p>{}", page.items(), html::nav(&page))),
        Err(error) => {
            let problem = error.problem();
            let response = Response::builder().status(problem.status());
            match problem.location() {
                Some(url) => response.header(header::LOCATION, url).body(String::new()),
                None => response
                    .header(header::CONTENT_TYPE, Problem::CONTENT_TYPE)
                    .body(serde_json::json!(problem).to_string()),
            }
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let pager = Pager::builder()
        .per_page(10)
        .decorator(Bounds::redirect())
        .build()?;
    for url in ["/items?page=3", "/items?page=99"] {
        println!(
            "{url}\n{:#?}",
            handle(&pager, &Request::get(url).body(())?)?
        );
    }
    Ok(())
}
