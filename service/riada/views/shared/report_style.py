"""The report's style sheet, and the policy that lets a browser load nothing else."""

import base64
import hashlib
from importlib.resources import files

STYLE = files("riada.views.shared").joinpath("templates", "report.css").read_text("utf-8")
_DIGEST = base64.b64encode(hashlib.sha256(STYLE.encode()).digest()).decode()
POLICY = (
    f"default-src 'none'; img-src data:; style-src 'sha256-{_DIGEST}'; base-uri 'none'; "
    "form-action 'none'"
)
