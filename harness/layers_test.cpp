// Holds the includes to the table in docs/developing.md.
#include <gmock/gmock.h>

#include <algorithm>
#include <map>
#include <regex>
#include <sstream>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

Words captures(const std::string& text, const char* pattern) {
  const std::regex expression(pattern);
  return {std::sregex_token_iterator(text.begin(), text.end(), expression, 1), {}};
}

class Layers {
 public:
  Layers() {
    const std::string page = read_file(source_file("docs/developing.md")).value();
    std::istringstream table(page.substr(page.find("| Part | May include |")));
    for (std::string row; std::getline(table, row) && row.starts_with('|');) {
      const Words cells = captures(row, R"(\|([^|]*))");
      const Words part = captures(cells.at(0), "`([^`]+)`");
      if (part.empty()) continue;
      parts_[part.front()] = {captures(cells.at(1), "`([^`]+)`"),
                              captures(cells.at(2), "`([^`]+)`")};
    }
  }

  /// Both are paths from the project's root. False for a file in no folder of the table.
  [[nodiscard]] bool allow(const std::string& file, const std::string& header) const {
    const auto from = place_of(file);
    const auto to = place_of(header);
    if (!from || !to) return false;
    if (from->part == to->part) return to->layer <= from->layer;
    return std::ranges::count(parts_.at(from->part).may_include, to->part) > 0;
  }

 private:
  struct Part {
    Words may_include;
    Words folders;
  };
  struct Place {
    std::string part;
    std::size_t layer;
  };

  [[nodiscard]] std::optional<Place> place_of(const std::string& path) const {
    for (const auto& [name, part] : parts_) {
      if (part.folders.empty() && path.starts_with(name + "/")) return Place{name, 0};
      for (std::size_t layer = 0; layer < part.folders.size(); ++layer) {
        if (path.starts_with(name + "/" + part.folders[layer] + "/")) return Place{name, layer};
      }
    }
    return std::nullopt;
  }

  std::map<std::string, Part> parts_;
};

TEST(Layers, ForbidWhatTheTableDoesNotAllow) {
  const Layers layers;
  EXPECT_TRUE(layers.allow("harness/supervisor/cli/a.cpp", "harness/supervisor/runs/b.hpp"));
  EXPECT_FALSE(layers.allow("harness/supervisor/runs/a.cpp", "harness/supervisor/cli/b.hpp"));
  EXPECT_FALSE(layers.allow("harness/supervisor/cli/a.cpp", "harness/worker/base/b.hpp"));
  EXPECT_FALSE(layers.allow("harness/controlled/hooks/a.cpp", "harness/supervisor/system/b.hpp"));
  EXPECT_FALSE(layers.allow("harness/supervisor/new/a.cpp", "checkers/base/b.hpp"));
}

TEST(Layers, HoldForEveryInclude) {
  const Layers layers;
  const std::filesystem::path root = source_file("");
  const std::regex exempt("_test|testing/|benchmark|fuzz/|/include/");
  std::size_t checked = 0;
  for (const char* top : {"checkers", "workloads", "harness", "structures", "packaging"}) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(root / top)) {
      const std::filesystem::path file = entry.path().lexically_relative(root);
      if (!file.string().ends_with("pp") || std::regex_search(file.string(), exempt)) continue;
      for (const std::string& name : captures(read_file(entry).value(), "#include \"([^\"]+)\"")) {
        if (name.starts_with("hindsight/")) continue;  // anything may use the public headers
        std::string header = name;  // from the root, unless it is beside the file or in its part
        for (const std::filesystem::path& base : {file.parent_path(), std::filesystem::path(top)}) {
          if (std::filesystem::exists(root / base / name))
            header = (base / name).lexically_normal();
        }
        EXPECT_TRUE(layers.allow(file, header)) << file << " includes " << header;
        ++checked;
      }
    }
  }
  EXPECT_GT(checked, 500U);
}

}  // namespace
}  // namespace hindsight::testing
