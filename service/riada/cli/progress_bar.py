"""A progress bar for work that turns out to be long."""

from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from riada.frequency.progress import watching_progress

_PATIENCE_SECONDS = 0.5


@contextmanager
def progress_bar(title: str) -> Iterator[None]:
    """Shown on standard error, and only on a terminal."""
    form = "{desc} {percentage:3.0f}% {bar} {remaining} left"
    with tqdm(
        desc=title, total=1.0, bar_format=form, delay=_PATIENCE_SECONDS, disable=None, leave=False
    ) as bar:

        def show(share: float) -> None:
            bar.update(share - bar.n)

        with watching_progress(show):
            yield
