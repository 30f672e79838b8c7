from tests.support.office_machine import done, run_histories


def test_whatever_is_done_in_whatever_order_everything_is_billed_once_and_all_credit_was_paid():
    run_histories(6, 20)
    assert len([name for name in done if "refused" not in name]) > 15
    assert all(done[name] for name in ("pay", "pay back-dated", "refund", "write off", "add cost", "reverse"))
