#include "workloads/keys.hpp"

#include <algorithm>
#include <bit>

namespace hindsight {

namespace {

enum class KeyLayout : std::uint8_t { lowest, neighbours, multiples, spread };

}  // namespace

void draw_keys(std::uint32_t count, Random& random, std::vector<std::int64_t>& keys) {
  const auto layout = static_cast<KeyLayout>(random.below(4));
  const std::int64_t widest_step = (largest_datum - smallest_datum) / count;
  std::int64_t first = smallest_datum;
  std::int64_t step = 1;
  std::int64_t scatter = 1;
  switch (layout) {
    case KeyLayout::lowest: break;
    case KeyLayout::neighbours: first += random.below(64); break;
    case KeyLayout::multiples: {
      const auto most_bits = static_cast<int>(std::bit_width(std::uint64_t(widest_step))) - 1;
      first = step = std::int64_t{1} << random.between(1, most_bits);
      break;
    }
    case KeyLayout::spread: step = scatter = random.one_in(2) ? widest_step : 100;
  }
  keys.resize(count);
  for (std::uint32_t i = 0; i < count; ++i) keys[i] = first + i * step + random.below(scatter);
}

std::int64_t draw_bound(std::span<const std::int64_t> keys, std::size_t index, Random& random) {
  const std::int64_t least =
      index == 0 ? smallest_datum : std::min(keys[index - 1] + 1, largest_datum);
  const std::int64_t most = index == keys.size() ? largest_datum : keys[index];
  switch (random.below(5)) {
    case 0: return least;
    case 1: return random.between(least, most);
    case 2: return most - random.below(std::min<std::int64_t>(most - least + 1, 256));
    default: return most;
  }
}

void KeyPicker::start(const Plan& plan, Random& random) {
  choice_ = plan.key_choice;
  count_ = plan.size.keys;
  favourite_ = random.below(count_);
  while (choice_ == KeyChoice::zipf && zipf_totals_.size() < count_) {
    const std::uint64_t so_far = zipf_totals_.empty() ? 0 : zipf_totals_.back();
    zipf_totals_.push_back(so_far + (std::uint64_t{1} << 40U) / (zipf_totals_.size() + 1));
  }
}

std::uint32_t KeyPicker::pick(OpKind kind, std::uint64_t done, std::uint64_t total,
                              Random& random) const {
  switch (choice_) {
    case KeyChoice::uniform: break;
    case KeyChoice::hot:
      if (!random.one_in(10)) return favourite_;
      break;
    case KeyChoice::zipf: {
      const std::uint64_t ticket = random.below(zipf_totals_[count_ - 1]);
      const auto rank = std::upper_bound(zipf_totals_.begin(), zipf_totals_.end(), ticket);
      return (favourite_ + static_cast<std::uint32_t>(rank - zipf_totals_.begin())) % count_;
    }
    case KeyChoice::ascending: {
      // Adds push the front upwards, and the other operations follow just behind it.
      const auto front = static_cast<std::uint32_t>(done * count_ / total);
      const bool adds = structure_operation(kind).effect == Effect::adds;
      return adds ? front : front - random.below(std::min(front + 1, 4U));
    }
  }
  return random.below(count_);
}

}  // namespace hindsight
