// Says which memory orders to strengthen, or where to add a fence. Every access passes through a
// hook, so a worker can try either with no rebuild.
//
// Each memory model has blind spots, where it orders more than it must. So a fix has to pass under
// all of them.
#pragma once

#include "harness/supervisor/findings/order_advice.hpp"
#include "harness/supervisor/stages/trial.hpp"

namespace hindsight {

/// It has something to say only of a controlled failure that is a data race, or that made weak
/// choices. It takes at most about the time to shrink.
OrderAdvice advise_on_orders(const SavedRound& failed, const Trials& trials);

}  // namespace hindsight
