// How a plug-in hands a worker the sequential model of an object. Not public.
#pragma once

#include <hindsight/plugin.h>

#include <cstddef>
#include <cstdint>

namespace hindsight::detail {

enum class OwnResult { none, boolean, integer, integers, pairs, unusable };

/// The operation whose name is i-th in the order of bytes has the code 2^(32 + i). Its arguments
/// are a call's key, expect and version. It leaves an integer in value, and answers 0 for none. It
/// gives each item of a list to hindsight_show.
struct OwnOperation {
  const char* declaration;  ///< As HINDSIGHT_OPERATION was given it: "put, key, value".
  OwnResult result;
};

}  // namespace hindsight::detail

// NOLINTNEXTLINE(readability-identifier-naming): <hindsight/plugin.h> names it
struct hindsight_object_ {
  const hindsight::detail::OwnOperation* operations;
  std::size_t count;

  void* (*create)(const hindsight_config* config);
  void* (*copy)(const void* model);
  void (*destroy)(void* model);
  bool (*less)(const void* a, const void* b);
  int (*apply)(void* model, std::uint64_t operation, hindsight_call* call);
};
