#include "workloads/keys.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace hindsight {

namespace {

enum class KeyLayout : std::uint8_t { lowest, neighbours, multiples, spread };

/// The keys `first + i * step`, each moved up by less than `scatter`, as offsets in their range.
struct Stride {
  std::uint64_t first = 0;
  std::uint64_t step = 1;
  std::uint64_t scatter = 1;
};

std::uint64_t offset_nearest(const KeyRange& range, std::int64_t key) {
  return range.offset_of(std::clamp(key, range.lowest, range.highest));
}

/// Most are small. The others lie where a narrower type or a sign would confuse them: at the top,
/// around 0 or a power of two, or anywhere.
Stride neighbours(std::uint32_t count, const KeyRange& range, Random& random) {
  const std::uint64_t last_start = range.span() - (count - 1);
  Dice dice = random.dice();
  const auto around = [&](std::int64_t key) {
    const std::uint64_t middle = offset_nearest(range, key);
    return middle - std::min<std::uint64_t>(middle, count / 2);
  };
  std::uint64_t first = offset_nearest(range, smallest_datum + dice.below(64));
  if (dice.below(2) == 1) {
    const std::int64_t power =
        std::int64_t{1} << dice.below(std::min(63, static_cast<int>(std::bit_width(range.span()))));
    const std::array starts{last_start, around(0),
                            around(range.lowest < 0 && dice.below(2) == 0 ? -power : power),
                            random.below(last_start)};
    first = starts.at(dice.below(starts.size()));
  }
  return {std::min(first, last_start)};
}

/// From the first positive one, or from the first of all.
Stride multiples(std::uint32_t count, const KeyRange& range, Random& random) {
  const int most_bits = static_cast<int>(std::bit_width(range.span() / count)) - 1;
  if (most_bits < 1) return {};
  const std::uint64_t step = std::uint64_t{1} << random.between(1, most_bits);
  const std::uint64_t least = -static_cast<std::uint64_t>(range.lowest) % step;
  const std::uint64_t spare = (range.span() - least) / step - (count - 1);
  const std::uint64_t below_zero = offset_nearest(range, 0) / step;
  const std::uint64_t wanted =
      below_zero == 0 ? 0 : below_zero - random.below(std::min<std::uint64_t>(below_zero, count));
  return {least + std::min(wanted, spare) * step, step};
}

Stride spread(std::uint32_t count, const KeyRange& range, Random& random) {
  const std::uint64_t widest = std::max<std::uint64_t>(range.span() / count, 1);
  if (random.one_in(2)) return {0, widest, widest};
  const std::uint64_t step = std::min<std::uint64_t>(widest, 100);
  const std::uint64_t last_start = range.span() - (count * step - 1);
  return {std::min(offset_nearest(range, smallest_datum), last_start), step, step};
}

}  // namespace

void draw_keys(std::uint32_t count, const KeyRange& range, Random& random,
               std::vector<std::int64_t>& keys) {
  Dice dice = random.dice();
  const auto layout = static_cast<KeyLayout>(dice.below(4));
  Stride stride;
  if (layout == KeyLayout::neighbours) stride = neighbours(count, range, random);
  if (layout == KeyLayout::multiples) stride = multiples(count, range, random);
  if (layout == KeyLayout::spread) stride = spread(count, range, random);
  keys.resize(count);
  for (std::uint32_t i = 0; i < count; ++i)
    keys[i] = range.at(stride.first + i * stride.step + random.below(stride.scatter));
  // The two ends together are the keys whose difference overflows.
  if (layout == KeyLayout::spread && count > 1 && dice.below(4) == 0) {
    keys.front() = range.lowest;
    keys.back() = range.highest;
  }
}

std::int64_t draw_bound(std::span<const std::int64_t> keys, std::size_t index,
                        const KeyRange& range, Random& random) {
  const KeyRange gap{index == 0 ? range.lowest : std::min(keys[index - 1], range.highest - 1) + 1,
                     index == keys.size() ? range.highest : keys[index]};
  switch (random.below(5)) {
    case 0: return gap.lowest;
    case 1: return gap.at(random.below(gap.span() + 1));
    case 2:
      return gap.highest -
             static_cast<std::int64_t>(random.below(std::min<std::uint64_t>(gap.span(), 255) + 1));
    default: return gap.highest;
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
