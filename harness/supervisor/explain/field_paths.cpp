#include "harness/supervisor/explain/field_paths.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

/// For a private member of libstdc++ or libc++.
std::string detail_for(const std::string& member) {
  static const std::map<std::string, std::string> spellings{{"start", ".begin()"},
                                                            {"begin", ".begin()"},
                                                            {"finish", ".end()"},
                                                            {"end", ".end()"},
                                                            {"end_of_storage", ".capacity()"},
                                                            {"end_cap", ".capacity()"},
                                                            {"engaged", ".has_value()"},
                                                            {"node_count", ".size()"},
                                                            {"element_count", ".size()"},
                                                            {"payload", ""},
                                                            {"storage", ""},
                                                            {"value", ""},
                                                            {"val", ""},
                                                            {"impl", ""},
                                                            {"ptr", ""}};
  std::string name = member.substr(member.starts_with("_M_") ? 3 : 0);
  name.erase(0, name.find_first_not_of('_'));
  name.erase(name.find_last_not_of('_') + 1);
  const auto spelling = spellings.find(name);
  return spelling != spellings.end() ? spelling->second : "." + name;
}

/// Up to the end of its last member, since a derived class may put its own in the padding.
std::uint64_t data_size(const DataType& type) {
  if (type.kind != DataType::Kind::record) return type.size;
  std::uint64_t size = 0;
  for (const DataType::Member& member : type.members)
    size = std::max(size, member.offset + data_size(*member.type));
  return size;
}

class PathFinder {
 public:
  PathFinder(std::uint64_t offset, Sought sought) : offset_(offset), sought_(sought) {}

  FieldPath find(const DataType& outermost) {
    for (const DataType* type = &outermost; type != nullptr;) {
      const bool is_compound =
          type->kind == DataType::Kind::array || type->kind == DataType::Kind::record;
      if (!is_compound || is_sought(*type)) {
        if (offset_ == 0) path_.type = type;
        break;
      }
      type = type->kind == DataType::Kind::array ? enter_array(*type) : enter_record(*type);
    }
    return path_;
  }

 private:
  [[nodiscard]] bool is_sought(const DataType& type) const {
    switch (sought_.of) {
      case Sought::Of::object: return offset_ == 0;
      case Sought::Of::lock:
        return type.is_library && type.kind == DataType::Kind::record &&
               (type.name.find("mutex") != std::string::npos || type.name.starts_with("pthread_") ||
                type.name.starts_with("condition") || type.name == "sem_t" ||
                type.name == "once_flag");
      case Sought::Of::data: break;
    }
    return offset_ == 0 && sought_.bytes > sizeof(void*) && sought_.bytes >= data_size(type) &&
           !type.is_open_ended();
  }

  const DataType* enter_array(const DataType& array) {
    const std::uint64_t stride = array.element->size;
    const std::uint64_t first = offset_ / stride;
    const std::uint64_t last = (offset_ + sought_.bytes - 1) / stride;
    path_.is_in_bytes = stride == 1 && array.element->kind != DataType::Kind::boolean;
    path_.text += std::exchange(path_.detail, "");
    path_.text += first == last ? fmt::format("[{}]", first) : fmt::format("[{}..{}]", first, last);
    offset_ %= stride;
    return first == last ? array.element : nullptr;
  }

  const DataType* enter_record(const DataType& record) {
    std::vector<const DataType::Member*> touched;
    for (const DataType::Member& member : record.members) {
      const bool is_open = &member == &record.members.back() && member.type->is_open_ended();
      if (member.offset < offset_ + sought_.bytes &&
          (is_open || offset_ < member.offset + data_size(*member.type)))
        touched.push_back(&member);
    }
    if (touched.size() != 1 || touched.front()->offset > offset_) {
      if (!record.is_library) name_all(touched);
      return nullptr;
    }
    const DataType::Member& member = *touched.front();
    offset_ -= member.offset;
    const bool is_alone = record.members.size() == 1;
    if (member.name.empty()) return member.type;
    if (record.is_library && member.name.starts_with('_')) {
      if (const std::string detail = detail_for(member.name); !is_alone && !detail.empty())
        path_.detail = detail;
    } else if (!is_alone ||
               path_.text.empty()) {  // a wrapper's one member adds nothing to its name
      path_.text += std::exchange(path_.detail, "") + "." + member.name;
    }
    return member.type;
  }

  /// For an access that spans members, or that is in a union or among bit-fields.
  void name_all(const std::vector<const DataType::Member*>& members) {
    std::vector<std::string> names;
    names.reserve(members.size());
    for (const DataType::Member* member : members)
      names.push_back(member->name.empty() ? member->type->name : member->name);
    std::erase(names, "");
    if (names.size() > 3) names = {names.front(), "...", names.back()};
    if (!names.empty()) {
      path_.text += ".{" + joined(names, ",") + "}";
    } else if (offset_ > 0) {
      path_.text += fmt::format("+{}", offset_);
    }
  }

  std::uint64_t offset_;  // within the part that has been reached
  Sought sought_;
  FieldPath path_;
};

}  // namespace

bool FieldPath::is_bound_of_vector() const {
  return detail == ".begin()" || detail == ".end()" || detail == ".capacity()";
}

FieldPath field_at(const DataType& type, std::uint64_t offset, Sought sought) {
  return PathFinder(offset, sought).find(type);
}

}  // namespace hindsight
