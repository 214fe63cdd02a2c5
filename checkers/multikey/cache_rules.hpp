// Restates one key of a cache as a key of a plain map.
//
// A cache may lose an entry at any time, so whatever it can do without one, it can do with one. An
// entry is therefore taken to stay until it is replaced or erased, and a result that says "absent"
// to say nothing. What the call then wrote still counts.
#pragma once

#include <vector>

#include "checkers/history/history.hpp"

namespace hindsight {

/// Drops the result of each operation that found nothing, and makes an insert that took effect a
/// put. An operation that is left with nothing to say or do becomes a pending read.
///
/// An insert with no result may have found its key lost, and so have replaced the value. It did if
/// some call saw what it gave. Where something else gives that value too, or only a pending call
/// needs it, this cannot tell. It then appends a pending put, and that operation's number to
/// `doubts`. A violation still stands, but a pass does not.
void restate_for_cache(std::vector<Operation>& key, const Entry* initial,
                       std::vector<std::uint32_t>& doubts);

}  // namespace hindsight
