#include "harness/worker/executors/recording.hpp"

#include <fmt/format.h>

#include "checkers/base/text.hpp"
#include "harness/worker/base/endings.hpp"

namespace hindsight {
namespace {

[[noreturn]] void refuse_entry(const Listing& listing) {
  const Uncontrolled harness;
  if (listing.operation == nullptr)
    end_worker(Ending::refused, "it called hindsight_show in an operation that lists nothing");
  end_worker(Ending::refused,
             listing.length == result_entry_limit
                 ? fmt::format("a result of '{}' is past the limit of {} entries in one result",
                               listing.operation->name, with_commas(result_entry_limit))
                 : fmt::format("the results of '{}' are past a thread's share of the limit of {} "
                               "entries in one round",
                               listing.operation->name, with_commas(round_entry_limit)));
}

}  // namespace

void Listing::show(void* listing, std::int64_t key, std::int64_t value) {
  Listing& self = *static_cast<Listing*>(listing);
  if (self.length == std::min<std::size_t>(self.room.size(), result_entry_limit))
    refuse_entry(self);
  self.room[self.length++] = {key, value};
}

}  // namespace hindsight
