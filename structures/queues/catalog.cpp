#include "queues/chase_lev.hpp"
#include "queues/linked.hpp"
#include "queues/locked.hpp"
#include "queues/ring.hpp"

using namespace hindsight::structures;

HINDSIGHT_QUEUE(MichaelScottQueue<>, "queue/michael-scott",
                "Linked, with tagged links and reused nodes");
HINDSIGHT_QUEUE(Ring<>, "queue/ring", "Four cells with a turn each, and weak empty and full");
HINDSIGHT_QUEUE(BlockingQueue<>, "queue/blocking", "Two values under a lock, with calls that wait");
HINDSIGHT_STACK(TreiberStack<>, "stack/treiber", "Linked, with a tagged top and reused nodes");
HINDSIGHT_PRIORITY_QUEUE(LockedHeap, "queue/locked-heap", "std::priority_queue under a lock");
HINDSIGHT_WORK_DEQUE(ChaseLevDeque<>, "deque/chase-lev", "A growing circular array, with no lock");
