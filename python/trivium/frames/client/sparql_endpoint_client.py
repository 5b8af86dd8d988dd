from .http_client import HttpClient


class SPARQLEndpointClient(HttpClient):
    """For an endpoint whose URL says all."""

    def __init__(self, endpoint: str) -> None:
        super().__init__(endpoint, port=None)
