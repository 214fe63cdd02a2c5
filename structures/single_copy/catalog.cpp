#include "single_copy/catalog.hpp"

using namespace hindsight::structures;

HINDSIGHT_SET(TwoNodeArray, "two-node/array", "Even and odd keys in two locked arrays");
HINDSIGHT_SET(WithScans<CouplingList>, "coupling/list", "Sorted list, locked hand over hand");
HINDSIGHT_MAP(WithScans<CouplingBst>, "coupling/bst",
              "Search tree that rotates a node down to remove it");
HINDSIGHT_MAP(WithScans<GiveUpBst>, "give-up/bst", "Search tree that prunes vacant leaves");
HINDSIGHT_SET(WithScans<GiveUpBTree>, "give-up/btree", "B+ tree whose splits shrink ranges");
HINDSIGHT_SET(GiveUpHash, "give-up/hash", "Hash table that replaces a full bucket");
HINDSIGHT_SET(WithScans<LinkBTree>, "link/btree",
              "B-link tree with half-splits and complete-splits");
HINDSIGHT_SET(LinkHash, "link/hash", "Hash table whose full buckets link to larger ones");
