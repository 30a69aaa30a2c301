import itertools
import random
import re

from msgspec.structs import replace

from pns import Problem, Unit
from pns.generate import Recipe, generate
from pns.solver import solve
from pns.structure import conflicts, reasons
from pns.structure.enumeration import solution_structures
from pns.structure.maximal import maximal_structure
from pns.structure.network import network_of
from pns.structure.paths import can_start
from tests.brute_force import all_structures, random_problem


def plant(*units, products=("P",), **more):
    """Each unit is written as 'name: inputs > outputs'."""
    parts = [re.split("[:>]", unit) for unit in units]
    made = [Unit(name, inputs.split(), outputs.split()) for name, inputs, outputs in parts]
    return Problem(products=products, raw_materials=["ore"], units=made, **more)


def has_structure(network, *_):
    return next(solution_structures(network), None) is not None


def test_the_chain_is_the_shortest():
    problem = plant("long: A > P", "a: B > A", "b: C > B", "short: ore X > P", "x: catalyst > X")
    assert solve(problem).message == (
        "product 'P' cannot be made: 'P' needs 'X'; 'X' needs 'catalyst'; "
        "nothing makes 'catalyst', and it is not a raw material"
    )


def test_the_chain_leaves_a_loop_and_may_end_at_a_maker_of_a_raw_material():
    message = solve(plant("p: X > P", "back: P > X2", "x: X2 Y > X", "y: > Y ore")).message
    assert message.endswith(
        "'X' needs 'Y'; only 'y' makes 'Y', and it also makes the raw material 'ore', which no unit may do"
    )


def test_long_chains_and_many_products_give_a_short_message():
    chain = [f"u{i}: m{i} > m{i + 1}" for i in range(3000)]
    message = solve(plant(*chain, products=[f"m{3000 - i}" for i in range(50)])).message
    assert "(2,988 more steps)" in message
    assert "nothing makes 'm0'" in message
    assert len(message) < 1500


def test_every_unit_is_kept_or_explained():
    rng = random.Random(2)
    seen = set()
    for _ in range(300):
        problem = replace(random_problem(rng, most_units=7), mutual_exclusions=())
        network = network_of(problem)
        reduction = maximal_structure(network)
        dropped = list(reasons.why_dropped(reduction, network))
        used = {name for _, names in all_structures(problem) for name in names}
        assert [entry.unit for entry in dropped] == [u.name for u in problem.units if u.name not in used]
        assert bool(reasons.why_unmade(reduction, network)) == (not used)
        seen.update(entry.reason for entry in dropped)
    assert seen == {"makes_raw_material", "lacks_input", "no_path", "infeasible"}


def test_conflicts_are_minimal_by_brute_force():
    sizes = []
    for number in range(250):
        problem = generate(Recipe(units=(6, 9), exclusions=(6, 12)), number)
        network = maximal_structure(network_of(problem)).network
        if has_structure(network):
            continue
        groups, minimal = conflicts.narrowed(
            network.exclusions,
            lambda some, network=network: has_structure(conflicts.with_exclusions(network, some)),
        )
        named = [network.unit_names(group) for group in groups]
        assert minimal
        assert not all_structures(replace(problem, mutual_exclusions=named))
        for fewer in itertools.combinations(named, len(named) - 1):
            assert all_structures(replace(problem, mutual_exclusions=fewer))
        sizes.append(len(groups))
    assert len(sizes) > 20
    assert max(sizes) > 2


def test_a_small_conflict_is_found_in_a_large_network():
    large = generate(Recipe("cyclic", units=(600, 600), exclusions=(100, 100)), 1)
    added = [Unit(name, [large.products[0]], [name[0]]) for name in ("Q1", "Q2", "R1")]
    problem = replace(
        large,
        products=(*large.products, "Q", "R"),
        units=(*large.units, *added),
        mutual_exclusions=(("Q1", "R1"), *large.mutual_exclusions, ("Q2", "R1")),
    )
    assert solve(problem).message == (
        "every solution structure breaks one of these 2 mutual exclusions: {'Q1', 'R1'}, {'Q2', 'R1'}; "
        "none of them can be left out of this conflict"
    )


def test_past_the_deadline_a_conflict_is_not_called_minimal():
    problem = plant(
        "a: X > P",
        "b: ore > X",
        "c: ore > P2",
        "d: P2 X > P",
        mutual_exclusions=[["a", "b"], ["b", "d"], ["a", "c"]],
    )
    message = conflicts.why_excluded(network_of(problem), 0, has_structure)
    assert "these 3 mutual exclusions" in message
    assert message.endswith("time ran out to narrow them down")


def test_the_loop_named_is_the_one_that_blocks_the_others():
    network = network_of(plant("p: Y > P X", "y: X > Y", "x: A > X", "a: B ore > A", "b: A > B"))
    assert re.search(
        "loop ('A' -> 'B' -> 'A'|'B' -> 'A' -> 'B') cannot", reasons.self_feeding_warning(network, range(5))
    )


def test_each_step_of_a_loop_is_a_chosen_unit():
    rng = random.Random(3)
    loops = 0
    for _ in range(200):
        problem = random_problem(rng)
        reduction = maximal_structure(network_of(problem))
        network = reduction.network
        for chosen in () if reduction.unmade else solution_structures(network):
            if not can_start(network, chosen):
                loop = re.findall(r"'(m\d)'", reasons.self_feeding_warning(network, chosen))
                units = [problem.units[network.units[unit]] for unit in chosen]
                assert len(loop) > 1
                assert loop[0] == loop[-1]
                for source, made in itertools.pairwise(loop):
                    assert any(source in unit.inputs and made in unit.outputs for unit in units)
                loops += 1
    assert loops > 100
