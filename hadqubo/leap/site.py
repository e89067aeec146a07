"""Where a run's jobs are. Each of Leap's regions knows only its own."""

from urllib.parse import urlsplit

from pydantic import BaseModel


class Site(BaseModel):
    """A solver API. A journal's site is only ever compared, and is never connected to.

    Attributes:
        endpoint: Its address, with no password or query.
        region: Leap's name for it, unless the configuration gave the address itself.
    """

    endpoint: str
    region: str | None = None

    @classmethod
    def at(cls, url: str, region: str | None) -> "Site":
        """The site of a configured address.

        >>> Site.at("https://me:secret@Leap.example/sapi?key=1", None).endpoint
        'https://leap.example/sapi/'
        """
        parts = urlsplit(url)
        host = parts.netloc.rpartition("@")[2].lower()
        return cls(endpoint=f"{parts.scheme}://{host}{parts.path.rstrip('/')}/", region=region)

    def __str__(self) -> str:
        return repr(self.endpoint) + (f" (region {self.region!r})" if self.region else "")
