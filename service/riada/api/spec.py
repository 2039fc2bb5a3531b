"""`python -m riada.api.spec` prints the OpenAPI document."""

import json

from riada.api.app import create_app


def spec_text() -> str:
    return json.dumps(create_app().openapi(), indent=1) + "\n"


if __name__ == "__main__":
    print(spec_text(), end="")
