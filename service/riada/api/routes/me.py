from fastapi import APIRouter, Request
from pydantic import Field

from riada.api.dependencies import Calling
from riada.callers import Role
from riada.core.schema import Schema

router = APIRouter(tags=["operations"])


class Me(Schema):
    """The caller, as the service knows them."""

    name: str = Field(
        description="The name that the register keeps: a key's, `user:` and a token's, or "
        "`anonymous` where the service has no keys."
    )
    role: Role = Field(description="What the caller may do.")
    needs_approval: bool = Field(description="Whether publishing needs a second person's approval.")


@router.get("/v1/me")
async def get_me(request: Request, caller: Calling) -> Me:
    """Whose key or token this is, and what it may do."""
    needs_approval = request.app.state.settings.require_approval
    return Me(name=caller.name, role=caller.role, needs_approval=needs_approval)
