import pytest

from railsat import Builder, Instance, Train


@pytest.fixture
def pair() -> Instance:
    """Two trains 10 s apart, on two sections of 100 s with a station of two tracks between."""
    builder = Builder("pair").station("B", tracks=2)
    for name, start in [("a", 0), ("b", 10)]:
        builder.train(Train(name, start).run("AB", 100).stop("B").run("BC", 100))
    return builder.build()


@pytest.fixture
def hard() -> Instance:
    """Far beyond a proof: eighty trains of all weights that want one line at once."""
    builder = Builder()
    for n in range(80):
        train = Train(str(n), n * 7, weight=1 + n % 5)
        for k in range(6)[:: 1 if n % 2 == 0 else -1]:
            train.run(f"T{k}", 60 + (n * 37 + k * 11) % 90).stop(f"S{k}")
        builder.train(train)
    return builder.build()
