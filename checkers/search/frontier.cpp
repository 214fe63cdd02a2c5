#include "checkers/search/frontier.hpp"

#include <algorithm>

namespace hindsight {

void Frontier::Layer::reset(std::size_t words) {
  members.reset(words);
  paths.clear();
  visited = 0;
}

bool Frontier::Layer::visit(std::vector<std::uint64_t>& configuration, Path& path) {
  while (visited < members.size() && members.is_retired(visited)) ++visited;
  if (visited == members.size()) return false;
  configuration.assign(members[visited].begin(), members[visited].end());
  path = paths.empty() ? 0 : paths[visited];
  ++visited;
  return true;
}

void Frontier::start(Problem& problem, const Agenda& agenda, bool keeps_paths) {
  moves_.start(problem, agenda, current_);
  keeps_paths_ = keeps_paths;
  memory_steps_ = 0;
  forget();
  add(arriving_, 0);
}

void Frontier::forget() {
  for (Layer* layer : {&arriving_, &waiting_, &leaving_}) layer->reset(current_.size());
  trail_.resize(1);
  untried_ = {};
}

void Frontier::add(Layer& layer, Path path) {
  if (layer.members.add(current_) && keeps_paths_) layer.paths.push_back(path);
  memory_steps_ += 1 + layer.members.take_steps();
}

void Frontier::file(Path path, bool may_lapse) {
  const Moves::Standing standing = moves_.standing(current_);
  if (standing != Moves::Standing::placed) add(waiting_, path);
  if (standing == Moves::Standing::placed || (standing == Moves::Standing::optional && may_lapse)) {
    moves_.leave(current_);
    add(leaving_, path);
  }
}

void Frontier::place_next_write() {
  const Rank write = untried_.front();
  untried_ = untried_.subspan(1);
  current_ = parent_;
  moves_.place(current_, write, moves_.outcome(current_, write));
  const std::size_t members = waiting_.members.size() + leaving_.members.size();
  file(trail_.size(), moves_.standing(parent_) == Moves::Standing::owed);
  if (keeps_paths_ && waiting_.members.size() + leaving_.members.size() > members) {
    trail_.push_back({parent_path_, {moves_.due(), write}});
  }
}

Verdict Frontier::run(std::uint64_t until) {
  while (!moves_.at_end()) {
    if (steps() >= until) return Verdict::unknown;
    Path path = 0;
    if (!untried_.empty()) {
      place_next_write();
    } else if (arriving_.visit(current_, path)) {
      moves_.enter(current_);
      file(path, true);
    } else if (waiting_.visit(parent_, parent_path_)) {
      untried_ = moves_.candidates(parent_);
    } else if (leaving_.members.size() == 0) {
      return Verdict::violation;
    } else {
      std::swap(arriving_, leaving_);
      waiting_.reset(current_.size());
      leaving_.reset(current_.size());
      moves_.go_forward();
    }
  }
  return Verdict::linearizable;
}

std::size_t Frontier::bytes() const {
  std::size_t bytes = 2 * trail_.size() * sizeof(Link);
  for (const Layer* layer : {&arriving_, &waiting_, &leaving_}) {
    bytes += layer->members.bytes() + 2 * layer->paths.size() * sizeof(Path);
  }
  return bytes;
}

WriteOrder Frontier::order() {
  std::vector<Move> moves;
  for (Path path = arriving_.paths.back(); path != 0; path = trail_[path].before) {
    moves.push_back(trail_[path].move);
  }
  std::reverse(moves.begin(), moves.end());
  return moves_.retrace(moves);
}

}  // namespace hindsight
