// The witness of a violation in a collection's history.
#pragma once

#include "checkers/witness/sentence.hpp"
#include "checkers/witness/witness.hpp"

namespace hindsight {

/// It drops whole values, and answers that changed nothing. A legal order stays legal without
/// those, unless a full answer that remains needed the value.
Witness find_collection_witness(const History& history, const CheckLimits& limits,
                                const CallNamer& name = {});

/// The operation whose return first leaves no legal order. Empty if a limit comes first.
std::optional<std::size_t> first_impossible(const History& failing, const CheckLimits& limits);

}  // namespace hindsight
