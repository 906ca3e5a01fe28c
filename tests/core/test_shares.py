"""How the time is shared among engines."""

from types import SimpleNamespace

from gmaxsat.core.portfolio.shares import Account, Entry


def charge_for_stalled_cores(best_bound):
    search = SimpleNamespace(lower=0, upper=1000, best=b"\0")
    account = Account(Entry("oll", print, patience=100_000, finds_cores=True, least=0.7), search)
    account.note(200, has_improved=False)
    search.lower = best_bound
    account.spend(5_000_000, 1)
    return account.used


def test_cores_give_way_to_a_bound_that_is_far_nearer():
    assert charge_for_stalled_cores(200) == charge_for_stalled_cores(600)
    assert charge_for_stalled_cores(995) > 5 * charge_for_stalled_cores(200)
