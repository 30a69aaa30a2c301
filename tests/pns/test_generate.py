import pytest

from pns.generate import CLASSES, Recipe, generate
from pns.solver import solve


@pytest.mark.parametrize("problem_class", CLASSES)
@pytest.mark.parametrize("size", [4, 5, 7, 30, 100])
def test_class_and_size_are_as_asked(problem_class, size):
    for number in range(5):
        result = solve(generate(Recipe(problem_class, units=(size, size)), number))
        assert (result.status, result.problem_class, result.size.units) == ("optimal", problem_class, size)


def test_the_seed_and_the_number_fix_the_problem():
    assert generate(Recipe(seed=5), 3) == generate(Recipe(seed=5), 3)
    assert generate(Recipe(seed=5), 3).units != generate(Recipe(seed=6), 3).units
    assert generate(Recipe(seed=5), 3).units != generate(Recipe(seed=5), 4).units


def test_kinds_of_weights_and_exclusions():
    def weights(kind):
        return [unit.weight for unit in generate(Recipe(weights=kind, units=(400, 400)), 1).units]

    assert set(weights("whole")) <= set(range(1, 101))
    assert all(round(weight, 2) == weight for weight in weights("decimal"))
    assert any(weight % 1 for weight in weights("decimal"))
    assert 0 < sum(weight < 0 for weight in weights("credit")) < 60
    assert len(generate(Recipe(exclusions=(7, 7)), 1).mutual_exclusions) == 7
