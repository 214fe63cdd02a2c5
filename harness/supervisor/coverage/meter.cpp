#include "harness/supervisor/coverage/meter.hpp"

#include <algorithm>
#include <filesystem>
#include <span>

#include "harness/supervisor/coverage/hook_calls.hpp"
#include "harness/supervisor/coverage/source_lines.hpp"
#include "harness/supervisor/explain/algorithm_lines.hpp"

namespace hindsight {
namespace {

/// Coverage that grew after this share of a run was still growing at its end.
constexpr double late_in_a_run = 0.75;

template <class Array>
auto filled_part(const Array& items, const SharedCount& count) {
  return std::span(items.data(), std::min<std::size_t>(count.get(), items.size()));
}

}  // namespace

void StageMarks::add(const CoverageRecord& record) {
  using Ticks = std::chrono::steady_clock::duration;
  const std::chrono::duration<double> now = std::chrono::steady_clock::now().time_since_epoch();
  frees += record.frees.get();
  lost = lost || record.lost.get() != 0;
  for (const CoverageRecord::Code& code : filled_part(record.code, record.code_count)) {
    std::vector<Gain>& in_library = gains[std::string(code.file.get())];
    for (const auto& [gained, time] : filled_part(record.gains, record.gain_count)) {
      if (gained.place() - code.start < code.size)
        in_library.push_back(
            {{gained.place() - code.load_bias, gained.reach()}, now - Ticks(time)});
    }
    for (const auto& [load, store, is_conditional] : record.unordered_pairs.get()) {
      if (load - code.start >= code.size || store - code.start >= code.size) continue;
      auto& in_file = unordered_pairs[std::string(code.file.get())];
      in_file[{load - code.load_bias, store - code.load_bias}] |= is_conditional;
    }
  }
  ran_assembly = ran_assembly || record.ran_assembly.get() != 0;
  for (const auto& [place, is_fixed] : record.load_verdicts.get())
    load_verdicts.push_back({place - record.code.front().start, is_fixed});
}

void CoverageMeter::Progress::add(const Progress& more) {
  if (more.reach == Reach::none) return;
  first_ran = reach == Reach::none ? more.first_ran : std::min(first_ran, more.first_ran);
  if (more.reach == Reach::raced)
    first_raced =
        reach == Reach::raced ? std::min(first_raced, more.first_raced) : more.first_raced;
  reach = std::max(reach, more.reach);
}

void CoverageMeter::add(const StageMarks& stage, std::chrono::duration<double> spent) {
  frees_ += stage.frees;
  lost_ = lost_ || stage.lost;
  for (const auto& [library, pairs] : stage.unordered_pairs) {
    for (const auto& [pair, is_conditional] : pairs)
      unordered_pairs_[library][pair] |= is_conditional;
  }
  for (const auto& [library, gains] : stage.gains) {
    Places& places = libraries_[library];
    for (const auto& [gained, age] : gains) {
      const double second = std::clamp((spent - age).count(), 0.0, spent.count());
      places[gained.place()].add(
          {gained.reach(), second, gained.reach() == Reach::raced ? second : 0});
    }
  }
}

std::string CoverageMeter::add_lines(const std::string& library, const Places& places,
                                     SourceFiles& sources, Coverage& coverage,
                                     LineProgress& progress) {
  std::vector<std::uint64_t> in_operations;
  for (const auto& [place, how] : places) {
    if (how.reach >= Reach::alone) in_operations.push_back(place);
  }
  if (in_operations.empty()) return "";
  const std::string name = std::filesystem::path(library).filename();
  const ElfFile file(library);
  if (file.machine() == EM_NONE) return name + " can no longer be read";
  if (file.machine() != EM_X86_64) return "only x86-64 code can be searched for its lines";
  const std::optional<std::vector<HookCall>> calls = reachable_hook_calls(file, in_operations);

  std::vector<std::uint64_t> addresses;  // each within its call instruction
  for (const HookCall& call : calls.value_or(std::vector<HookCall>{}))
    addresses.push_back(call.place - 1);
  const auto frames = users_frames(file, addresses);
  if (!frames) return name + " has no debug information";
  if (!calls) return "the symbol table of " + name + " does not describe the code that ran";

  for (const HookCall& call : *calls) {
    const auto stack = frames->find(call.place - 1);
    if (stack == frames->end()) continue;
    const Frame frame = algorithm_frame(stack->second, sources);
    const auto marked = places.find(call.place);
    const Progress how = marked != places.end() ? marked->second : Progress{};
    const Coverage::FileAndLine where{frame.file, frame.line};
    coverage.add_line(where, {frame.function, call.synchronises, how.reach});
    progress[where].add(how);
  }
  return "";
}

std::set<std::pair<std::string, std::string>> CoverageMeter::unordered_lines(
    SourceFiles sources) const {
  std::set<std::pair<std::string, std::string>> lines;
  for (const auto& [library, pairs] : unordered_pairs_) {
    std::vector<std::uint64_t> addresses;  // two by two, each within its call instruction
    for (const auto& [pair, is_conditional] : pairs) {
      if (!is_conditional) addresses.insert(addresses.end(), {pair.first - 1, pair.second - 1});
    }
    if (addresses.empty()) continue;
    const std::set distinct(addresses.begin(), addresses.end());
    const auto frames = users_frames(ElfFile(library), {distinct.begin(), distinct.end()});
    const auto line_at = [&](std::size_t index) {
      return frames && frames->contains(addresses[index])
                 ? algorithm_frame(frames->at(addresses[index]), sources).place()
                 : "";
    };
    for (std::size_t load = 0; load < addresses.size(); load += 2) {
      if (!line_at(load).empty() && !line_at(load + 1).empty())
        lines.emplace(line_at(load), line_at(load + 1));
    }
  }
  return lines;
}

Coverage CoverageMeter::measure(double seconds, SourceFiles sources) const {
  const auto unmeasured = [&](std::string why) {
    return Coverage{.why_unmeasured = std::move(why), .frees = frees_};
  };
  if (lost_) return unmeasured("more code ran than there is room to record");
  Coverage coverage{.frees = frees_};
  LineProgress progress;
  for (const auto& [library, places] : libraries_) {
    const std::string problem = add_lines(library, places, sources, coverage, progress);
    if (!problem.empty()) return unmeasured(problem);
  }
  if (!coverage.is_measured())
    return unmeasured("no line of its own was found that accesses shared memory or synchronises");
  for (const auto& [where, how] : progress)
    coverage.last_gain = std::max({coverage.last_gain, how.first_ran, how.first_raced});
  const bool is_complete = coverage.count_at_least(Reach::raced) == coverage.lines.size();
  coverage.growing = !is_complete && coverage.last_gain > late_in_a_run * seconds;
  return coverage;
}

}  // namespace hindsight
