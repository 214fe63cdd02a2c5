// Code and flags that the plain build takes, and that must not cost the hooked one.
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

constexpr const char* demanding_source = R"(#include <stddef.h>
#include <string.h>
#if defined(__x86_64__)
__attribute__((target("arch=haswell")))
#endif
void copy(char* to, const char* from, size_t size) {
  memcpy(to, from, size);
  __builtin_memset(to, 0, 24);
  strcpy(to, from);
}
#include LOCKED_LIST
)";

TEST(HookedBuild, SurvivesATargetAttributeAndALinkerThatWantsEverySymbol) {
  const Sandbox box;
  box.write("p.c", demanding_source);
  for (const char* flag : {"-Wl,-z,defs", "-Wl,--no-undefined"}) {
    const Ran ran = box.run({"run", "p.c", "--scheduler", "random", "--rounds", "100", "--", flag,
                             "-DLOCKED_LIST=\"" + source_file("examples/locked_list.c") + "\""});
    EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
  }
}

TEST(HookedBuild, GivesAnUnsetVariableTheSameValueInEveryRound) {
  const Sandbox box;
  box.write("p.c", R"(#include <hindsight/plugin.h>
    #include <stdlib.h>
    static _Atomic int present;
    static void* create(const hindsight_config* config) { return NULL; }
    static int apply(void* instance, uint64_t operation, hindsight_call* call) {
      volatile char unset[256];
      for (int i = 0; i < 256; ++i) if (unset[i] != unset[0]) abort();
      unset[7] = present;
      return present++ == 0;
    }
    static const hindsight_structure flag = {.name = "flag", .model = "set", .max_keys = 1,
        .operations = HINDSIGHT_INSERT, .create = create, .apply = apply};
    HINDSIGHT_REGISTER(flag);)");
  const Ran ran =
      box.run({"run", "p.c", "--scheduler", "random", "--rounds", "100", "--seed", "1"});
  EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
}

TEST(HookedBuild, AnExceptionOfLibcxxCanBeKeptAndThrownAgain) {
  Sandbox box;
  box.environment.emplace_back("CXX=clang++ -stdlib=libc++");
  box.write("p.cpp", R"(#include <hindsight/adapter.hpp>
    #include <atomic>
    #include <exception>
    struct Flag {
      static constexpr hindsight::Limits limits{.max_keys = 1};
      std::atomic<bool> present{false};
      std::atomic<int> calls{0};
      bool insert(hindsight::Key) {
        ++calls;
        std::exception_ptr kept;
        try { throw !present.exchange(true); } catch (...) { kept = std::current_exception(); }
        const std::exception_ptr copy = kept;
        kept = nullptr;
        try { std::rethrow_exception(copy); } catch (bool added) { return added; }
      }
    };
    HINDSIGHT_SET(Flag, "flag");)");
  const Ran ran = box.run({"run", "p.cpp", "--rounds", "400", "--seed", "1"});
  EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
}

}  // namespace
}  // namespace hindsight::testing
