"""Walks the demo's API with a stock client: python3 walk.py http://127.0.0.1:3000/api/airports"""

import sys
from collections.abc import Iterator
from urllib.parse import urljoin

import requests


def airport_ids(url: str) -> Iterator[int]:
    while True:
        response = requests.get(url, timeout=30)
        response.raise_for_status()
        yield from (airport["id"] for airport in response.json()["items"])
        if "next" not in response.links:
            return
        url = urljoin(url, response.links["next"]["url"])


ids: list[int] = list(airport_ids(sys.argv[1]))
print(f"{len(ids)} airports, {len(set(ids))} distinct")
