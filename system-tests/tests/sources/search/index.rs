//! A throwaway index on OpenSearch, and the documents and sort keys that tests give it.

use pagerkit::search::{Cluster, Reqwest, Search, Sort};
use serde_json::{Value, json};

use crate::suite::{own_name, url, wait};

pub fn transport() -> Reqwest {
    Reqwest::new(
        reqwest::Client::builder().no_proxy().build().unwrap(),
        &url("OPENSEARCH_URL"),
    )
}

pub fn send(method: &str, path: &str, body: String) -> Value {
    let client = reqwest::Client::builder().no_proxy().build().unwrap();
    let request = client.request(method.parse().unwrap(), url("OPENSEARCH_URL") + path);
    let request = request
        .header("content-type", "application/json")
        .body(body);
    let (status, reply) = wait(async {
        let reply = request.send().await.unwrap();
        (reply.status(), reply.bytes().await.unwrap())
    });
    let reply: Value = serde_json::from_slice(&reply).unwrap();
    assert!(status == 200 && reply["errors"] != true, "{reply}");
    reply
}

/// An index of its own, which goes when the test ends.
pub struct Index(pub String, pub Cluster);

impl Index {
    pub fn new(shards: u32, documents: impl IntoIterator<Item = Value>) -> Self {
        let types = [
            ("id", "long"),
            ("tier", "integer"),
            ("word", "keyword"),
            ("score", "double"),
            ("price", "scaled_float"),
            ("at", "date"),
            ("instant", "date_nanos"),
            ("text", "text"),
            ("place", "geo_point"),
        ];
        let mut properties = serde_json::Map::from_iter(
            types.map(|(name, kind)| (name.into(), json!({ "type": kind }))),
        );
        properties["price"]["scaling_factor"] = 100.into();
        let definition = json!({ "settings": { "number_of_shards": shards, "number_of_replicas": 0 }, "mappings": { "properties": properties } });
        let index = Self(own_name(), Cluster::opensearch(transport()));
        send("PUT", &format!("/{}", index.0), definition.to_string());
        index.add(documents);
        index
    }

    pub fn add(&self, documents: impl IntoIterator<Item = Value>) {
        let lines = documents.into_iter().map(|document| {
            format!(
                "{}\n{document}\n",
                json!({ "index": { "_id": document["id"] } })
            )
        });
        send(
            "POST",
            &format!("/{}/_bulk?refresh", self.0),
            lines.collect(),
        );
    }

    pub fn all(&self) -> Search<Value> {
        self.with(json!({}))
    }

    pub fn with(&self, body: Value) -> Search<Value> {
        self.1.search(&self.0, body, &sort())
    }

    pub fn open_points_in_time(&self) -> u64 {
        let stats = send("GET", &format!("/{}/_stats/search", self.0), String::new());
        stats["_all"]["total"]["search"]["point_in_time_current"]
            .as_u64()
            .unwrap()
    }
}

impl Drop for Index {
    fn drop(&mut self) {
        let client = reqwest::Client::builder().no_proxy().build().unwrap();
        let request = client.delete(format!("{}/{}", url("OPENSEARCH_URL"), self.0));
        let _ = wait(async { request.send().await });
    }
}

pub fn sort() -> Sort {
    ["tier", "word", "score", "price", "at", "instant", "_score"]
        .into_iter()
        .fold(Sort::new(), |sort, name| sort.key(name, name))
        .unique("id", "id")
}

pub fn numbered(len: i64) -> impl Iterator<Item = Value> {
    (1..=len).map(|id| json!({ "id": id, "tier": id % 7 }))
}

pub fn id(document: Value) -> i64 {
    document["id"].as_i64().unwrap()
}
