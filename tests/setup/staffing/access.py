from tests.support.access import Access, Example
from tests.support.roles import CHIEFS, EVERYONE, JOINED


def kinds(cast):
    post = {"member": cast.spare.id, "position": "time"}
    invitation = {"invitation": cast.invitation}
    return {
        "position.grant": Example(post, CHIEFS),
        "position.withdraw": Example(post, CHIEFS),
        "position.decline": Example(post, CHIEFS),
        "person.rename": Example({"member": cast.spare.id, "name": "Sam"}, CHIEFS),
        "invitation": Example({"position": "time"}, CHIEFS, CHIEFS, names_a_record=False),
        "invitation.move": Example({"member": cast.spare.id}, CHIEFS, CHIEFS),
        "invitation.cancel": Example(invitation, CHIEFS, CHIEFS),
        "invitation.accept": Example(invitation | {"name": "Sam"}, JOINED, CHIEFS),
        "device.revoke": Example({"device": cast.spare.id}, CHIEFS, CHIEFS),
        "device.sign_out": Example({}, JOINED, CHIEFS, names_a_record=False),
    }


def arguments(cast):
    return {
        "staffing.invitation": {"entry_id": cast.invitation},
        "joining.join": {"code": cast.link.rpartition("/")[2]},
    }


def other_pages(sample):
    invitation = sample.camp.chief.do("invitation", position="time")
    return {"desk /invitations/ID": (sample.camp.chief, f"invitations/{invitation}")}


ACCESS = Access(
    kinds=kinds,
    routes={
        "staffing.members": CHIEFS,
        "staffing.invitation": CHIEFS,
        "joining.join": EVERYONE,
    },
    arguments=arguments,
    desk_pages=("staff",),
    other_pages=other_pages,
)
