#include "full_size/btree.hpp"
#include "full_size/epoch_hash.hpp"
#include "full_size/open_hash.hpp"
#include "full_size/striped_hash.hpp"

using namespace hindsight::structures;

HINDSIGHT_MAP(AsMap<VersionedBTree<>>, "full-size/btree", "B+ tree with 64 entries to a node");
HINDSIGHT_MAP(AsMap<StripedHash<>>, "full-size/striped-hash",
              "Hash table that halves when it is under an eighth full");
HINDSIGHT_SET(OpenHash<>, "full-size/open-hash",
              "Linear probing that purges 256 or more tombstones at once");
HINDSIGHT_SET(EpochHash<>, "full-size/epoch-hash",
              "Hash table that frees erased nodes in batches of 1,000");
