"""A stand-in OpenID Connect provider on loopback, for one public client that uses PKCE.

    with provider() as agency, server(folder, **agency.settings) as service:
        service.client.get("/v1/me", headers=agency.bearer("reviewer"))  # is user:reviewer

In a browser, its sign-in page has a link for each of `accounts`.
"""

import base64
import hashlib
import json
import secrets
import threading
import time
from contextlib import contextmanager
from functools import cache
from html import escape
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa

AUDIENCE, CLIENT_ID = "riada-api", "riada-page"


def new_key(algorithm="RS256"):
    if algorithm == "EdDSA":
        return ed25519.Ed25519PrivateKey.generate()
    if algorithm == "ES256":
        return ec.generate_private_key(ec.SECP256R1())
    return rsa.generate_private_key(65537, 2048)


# An RSA key takes longer to make than a test to run.
_first_key = cache(new_key)


class Provider(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.issuer = f"http://127.0.0.1:{self.server_port}/agency"
        self.settings = {
            "RIADA_OIDC_ISSUER": self.issuer,
            "RIADA_OIDC_AUDIENCE": AUDIENCE,
            "RIADA_OIDC_CLIENT_ID": CLIENT_ID,
        }
        endpoints = ("authorization", "token", "end_session")
        self.discovery = {f"{name}_endpoint": f"{self.issuer}/{name}" for name in endpoints}
        self.discovery |= {"issuer": self.issuer, "jwks_uri": f"{self.issuer}/keys"}
        self.accounts = {
            "analyst": ["riada-analysis"],
            "reviewer": ["riada-write"],
            "reader": ["riada-read"],
            "visitor": [],
        }
        self.lifetime_seconds = 3600
        self.is_down = False
        #: Requests wait while it is clear.
        self.answering = threading.Event()
        self.answering.set()
        #: The last part of each request's path, and its fields.
        self.requests = []
        self.keys, self.codes, self.refresh_tokens = [], {}, {}
        self.rotate(key=_first_key())

    def rotate(self, algorithm="RS256", key=None):
        """Publishes one more key, and signs with it from now on."""
        self.key, self.algorithm, self.kid = (
            key or new_key(algorithm),
            algorithm,
            secrets.token_hex(4),
        )
        public = jwt.get_algorithm_by_name(algorithm).to_jwk(self.key.public_key(), as_dict=True)
        self.keys.append(public | {"kid": self.kid, "alg": algorithm, "use": "sig"})

    def token(self, account, *, key=None, header=None, **claims):
        """A claim or a field of the header that is None is left out."""
        usual = {"iss": self.issuer, "aud": AUDIENCE, "sub": account}
        usual |= {"exp": int(time.time()) + self.lifetime_seconds, "jti": secrets.token_hex(8)}
        usual |= {"roles": self.accounts.get(account)}
        header = _given({"kid": self.kid} | (header or {}))
        return jwt.encode(_given(usual | claims), key or self.key, self.algorithm, header)

    def bearer(self, account, **changes):
        return {"Authorization": f"Bearer {self.token(account, **changes)}"}

    def asked(self, name):
        return [fields for asked, fields in self.requests if asked == name]

    def grant(self, fields):
        """Codes and refresh tokens work once."""
        if fields["client_id"] != CLIENT_ID:
            return None
        if fields["grant_type"] == "refresh_token":
            account = self.refresh_tokens.pop(fields["refresh_token"], None)
        else:
            digest = hashlib.sha256(fields["code_verifier"].encode()).digest()
            challenge = base64.urlsafe_b64encode(digest).decode().rstrip("=")
            account = self.codes.pop((fields["code"], challenge, fields["redirect_uri"]), None)
        if account is None:
            return None
        self.refresh_tokens[refresh_token := secrets.token_urlsafe()] = account
        return {
            "token_type": "Bearer",
            "access_token": self.token(account),
            "id_token": self.token(account, aud=CLIENT_ID, roles=None, name=account.title()),
            "refresh_token": refresh_token,
        }

    def sign_in_page(self, fields):
        fixed = {"client_id": CLIENT_ID, "response_type": "code", "code_challenge_method": "S256"}
        assert fixed.items() <= fields.items()
        answers = {"Cancel": {"error": "access_denied"}}
        for account in self.accounts:
            answers[account] = {"code": (code := secrets.token_urlsafe())}
            self.codes[code, fields["code_challenge"], fields["redirect_uri"]] = account
        back = f"{fields['redirect_uri']}?{urlencode({'state': fields['state']})}"
        return "".join(
            f'<p><a href="{escape(f"{back}&{urlencode(answer)}")}">{escape(name)}</a>'
            for name, answer in answers.items()
        )


def _given(fields):
    return {name: value for name, value in fields.items() if value is not None}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self._answer(urlsplit(self.path).query)

    def do_POST(self):
        self._answer(self.rfile.read(int(self.headers["Content-Length"])).decode())

    def log_message(self, *_):
        pass

    def _answer(self, query):
        own, fields = self.server, dict(parse_qsl(query))
        name = urlsplit(self.path).path.removeprefix("/agency/")
        own.requests.append((name, fields))
        own.answering.wait()
        match None if own.is_down else name:
            case ".well-known/openid-configuration":
                self._send(200, own.discovery)
            case "keys":
                self._send(200, {"keys": own.keys})
            case "authorization":
                self._send(200, own.sign_in_page(fields))
            case "token":
                tokens = own.grant(fields)
                self._send(200 if tokens else 400, tokens or {"error": "invalid_grant"})
            case "end_session":
                self._send(302, "", Location=fields["post_logout_redirect_uri"])
            case _:
                self._send(503 if own.is_down else 404, "")

    def _send(self, status, content, **headers):
        is_page = isinstance(content, str)
        headers["Content-Type"] = "text/html" if is_page else "application/json"
        self.send_response(status)
        for name, value in (headers | {"Access-Control-Allow-Origin": "*"}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write((content if is_page else json.dumps(content)).encode())


@contextmanager
def provider():
    with Provider() as own:
        threading.Thread(target=own.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield own
        finally:
            own.answering.set()
            own.shutdown()
