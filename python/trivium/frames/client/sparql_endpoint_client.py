from typing import Any

from .http_client import HttpClient


class SPARQLEndpointClient(HttpClient):
    """For an endpoint whose URL says all. The options are those of HttpClient."""

    def __init__(self, endpoint: str, **options: Any) -> None:
        super().__init__(endpoint, port=None, **options)
