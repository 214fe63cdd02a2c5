// What an impossible operation could have returned.
#pragma once

#include "checkers/witness/excerpt_judge.hpp"
#include "checkers/witness/witness.hpp"

namespace hindsight {

/// Fills the alternatives of `witness`, whose atoms must be set. The last finished operation of
/// `whole` is the impossible one, and `tail` is `whole` or a later start of it.
void find_alternatives(Excerpt whole, Excerpt tail, ExcerptJudge& judge, const CheckLimits& limits,
                       Witness& witness);

}  // namespace hindsight
