//! One call proves each plugin right.

use acme_pager_plugins::{Countdown, Growing};
use pagerkit::testing::{check_adapter, check_strategy};

#[test]
fn the_strategy_and_the_adapter_conform() -> pagerkit::Result<()> {
    check_strategy(Growing { step: 3 })?;
    check_adapter(|| Countdown(5), &[5, 4, 3, 2, 1])
}
