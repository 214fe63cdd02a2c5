// A history or a failure as one HTML file that needs nothing else. docs/reports.md describes it.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "harness/supervisor/findings/failure.hpp"
#include "harness/supervisor/reports/check_report.hpp"

namespace hindsight {

/// Of a longer history, a page shows a region.
inline constexpr std::size_t page_operation_limit = 100'000;

/// The failure that `round` records, unless it is a violation, which is judged afresh. Or null.
const Failure* unjudged_failure(const SavedRound& round);

/// `file` was read whole. `round` is what its header records: its history is not looked at.
struct PageSubject {
  const CheckedFile& file;
  const SavedRound& round;
};

struct CampaignLink {
  std::string name;
  std::string path;  ///< Of its page, relative to this one.
};

struct PageOptions {
  std::string_view program;  ///< How the user starts hindsight.
  TraceDetail trace = TraceDetail::brief;
  std::optional<CampaignLink> campaign;
  std::optional<PageSubject> shrunk;  ///< The same failure, made smaller. The page holds it too.
};

std::string page_html(const PageSubject& subject, const PageOptions& options);

}  // namespace hindsight
