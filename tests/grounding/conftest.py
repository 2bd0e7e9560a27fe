import pytest

from equipot.cases import solve_case


class Site:
    """Short ways to write the tables of a case."""

    @staticmethod
    def wire(start, end, radius=0.005, **keys):
        return {"from": start, "to": end, "radius": radius, **keys}

    @staticmethod
    def rod(**keys):
        return {"at": [0, 0], "length": 3, "radius": 0.008} | keys

    @staticmethod
    def grid(**keys):
        return {"size": [20, 20], "spacing": 10, "depth": 0.5, "radius": 0.005} | keys

    @staticmethod
    def layers(top, bottom, thickness):
        return {"resistivity": [top, bottom], "thickness": [thickness]}

    @staticmethod
    def solve(**keys):
        return solve_case({"kind": "grounding", "current": 1, "soil": {"resistivity": 100}} | keys)


@pytest.fixture(scope="session")
def site():
    return Site
