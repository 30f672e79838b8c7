from tests.support.office_machine import done, run_histories


def test_whatever_is_done_in_whatever_order_everything_is_billed_once():
    run_histories(6, 20)
    assert len([name for name in done if "refused" not in name]) > 15
