#include "runtime/exec/lanes/lanes.h"

#include "runtime/exec/execution.h"

namespace trivium::rt {
namespace {

constexpr uint32_t kLanes = Reachability::kLanes;

// Costs, in rows of a single search.
constexpr int64_t kCostOfRecordingNode = 3;
constexpr int64_t kCostOfSweepingComponent = 6;
constexpr int64_t kCostOfBatch = 30;

/// Sharing starts once the sampled searches have found each term so often, and so many in all.
constexpr uint64_t kLeastOverlap = 3;
constexpr uint64_t kFewestSampledRows = 4096;
constexpr uint64_t kMostSampledSearches = 128;
/// One sample is trusted to speak for so many further searches.
constexpr uint64_t kSearchesForeseen = 64;

/// A product of inputs is not worth recording once it has so many steps for each term there is.
constexpr uint64_t kMostStepsPerTerm = 32;
constexpr uint64_t kStepsAlwaysRecorded = 1 << 22;
constexpr uint64_t kMostSteps = 1 << 27;
/// The record is dropped when it has so many times the components that a batch needs.
constexpr uint64_t kMostUnusedShare = 64;

/// A forced plan takes the ways for large graphs on small ones too.
uint32_t fewestNodesOfGiant(const resource::Lanes& spec) {
  return spec.isForced ? 0 : Condensation::kNodesInCache;
}

template <class T>
void grow(Array<T>& items, Buffer<T>& buffer, uint32_t width) {
  const size_t used = buffer.cursor - items.data();
  items.grow(std::max<size_t>(size_t{256} * width, 2 * used));
  buffer = {items.data() + used, items.end()};
}

}  // namespace

Lanes::Lanes(const resource::Lanes& spec, const Layout& layout, const QueryTerms& terms,
             JointRecord* joint, unsigned thread)
    : spec_(spec),
      terms_(terms),
      joint_(joint),
      thread_(thread),
      width_(wordsOf(layout)),
      carried_(wordsOf(layout, spec.carriedColumns)),
      graph_(fewestNodesOfGiant(spec)),
      nextRest_(kLanes) {
  (spec.isForced ? view_.isShared : view_.isSampling) = 1;
}

void Lanes::makeRoom() {
  grow(waiting_, view_.waiting, width_);
  view_.firstWaiting = waiting_.data();
}

uint64_t Lanes::mostSteps() const {
  return spec_.isProduct
             ? std::clamp(kMostStepsPerTerm * terms_.size(), kStepsAlwaysRecorded, kMostSteps)
             : kMostSteps;
}

void Lanes::makeRoomForSteps() {
  if (found_.size() >= mostSteps()) {
    if (std::exchange(isJoining_, false)) joint_->abandon();
    giveUp();
  } else {
    grow(found_, view_.found, 1);
  }
}

uint32_t Lanes::startBatch(uint32_t first, uint32_t searchesToCome) {
  const auto waiting = static_cast<uint32_t>((view_.waiting.cursor - view_.firstWaiting) / width_);
  view_.pauseAt = ~0U;
  isJoining_ = false;
  seedWords_ = 0;
  if (view_.isShared != 0 && credit_ < 0 && !spec_.isForced) rest();
  if (view_.isShared == 0 && view_.isSampling == 0) {
    if (searchesToRest_ > 0) return startSingleSearches(first, waiting);
    startSampling();
  }

  if (!carriesTheSame(first)) {
    std::copy_n(waitingRow(first), carried_.size(), carried_.begin());
    sampled_.clear();
    sampledRows_ = 0;
    isStale_ = true;
  }
  if (view_.isSampling != 0) {
    if (!expectsOverlap(uint64_t{waiting} - first + searchesToCome)) {
      if (++sampledSearches_ > kMostSampledSearches) rest();
      return first + 1;
    }
    view_.isSampling = 0;
    view_.isShared = 1;
    credit_ =
        static_cast<int64_t>(4 * std::max(sampledRows_, kLeastOverlap * sampled_.terms().size()));
  }

  isStale_ |= graph_.components() > kMostUnusedShare * (reachability_.size() + kLanes);
  view_.isExploring = 1;
  view_.startsAfresh = std::exchange(isStale_, false) ? 1 : 0;
  if (view_.startsAfresh != 0) {
    graph_.clear();
    const bool areLarge = sampledRows_ >= sampledSearches_ * fewestNodesOfGiant(spec_);
    isJoining_ =
        joint_ != nullptr && carried_.empty() && areLarge && std::exchange(mayJoin_, false);
    if (isJoining_) view_.pauseAt = 0;
  }
  view_.found.cursor = found_.data();
  batchStart_ = first;
  batchEnd_ = first + 1;
  while (batchEnd_ < std::min(waiting, first + kLanes) && carriesTheSame(batchEnd_)) ++batchEnd_;
  return batchEnd_;
}

uint32_t Lanes::startSingleSearches(uint32_t first, uint32_t waiting) {
  const auto count = static_cast<uint32_t>(
      std::min<uint64_t>({searchesToRest_, waiting - first, Scouting::kSearchesPerBatch}));
  searchesToRest_ -= count;
  view_.isExploring = view_.startsAfresh = scouting_.paysFor(count) ? 1 : 0;
  view_.found.cursor = found_.data();
  if (view_.isExploring != 0) scoutedSearches_ += count;
  return first + count;
}

std::pair<std::span<const TermId>, std::span<const TermId>> Lanes::recorded() {
  if (seedWords_ == 0) {
    for (uint32_t row = batchStart_; row < batchEnd_; ++seedWords_)
      row += found_[seedWords_] == kEndOfTerms ? 1 : 0;
  }
  return {{found_.data(), seedWords_}, {found_.data() + seedWords_, view_.found.cursor}};
}

uint32_t Lanes::goOn(TermMarks& explored) {
  if (view_.isExploring == 0) return 0;
  if (isJoining_) {
    const auto outcome = joint_->exchange(thread_, explored, recorded().second, mostSteps());
    if (outcome == JointRecord::Outcome::GoesOn) {
      view_.pauseAt = explored.terms().size();
      return 0;
    }
    isJoining_ = false;
    if (outcome == JointRecord::Outcome::Abandoned) {
      giveUp();
      return 0;
    }
    const uint32_t firstMissing = adoptJointRecord(explored);
    if (firstMissing < explored.terms().size()) return firstMissing;
  }
  view_.isExploring = 0;
  if (view_.isShared != 0) solveBatch();
  return 0;
}

uint32_t Lanes::adoptJointRecord(TermMarks& explored) {
  ++joins_;
  graph_.assign(joint_->graph());
  collapsedNodes_ += thread_ == 0 ? graph_.nodes() - graph_.components() : 0;
  explored.clear();
  explored.insertAll(graph_.allMembers());
  const std::span<const TermId> seeds = recorded().first;
  for (const TermId& seed : seeds) {
    if (seed != kEndOfTerms) explored.insertAll({&seed, 1});
  }
  // The room of its steps is let go.
  Array<TermId> kept(seeds.size());
  std::ranges::copy(seeds, kept.data());
  found_ = std::move(kept);
  view_.found = {found_.data() + seeds.size(), found_.end()};
  view_.pauseAt = ~0U;
  return graph_.nodes();
}

void Lanes::solveBatch() {
  const auto [seeds, steps] = recorded();
  const uint32_t nodes = graph_.nodes();
  const uint32_t components = graph_.components();
  graph_.add(steps, terms_.size());
  reachability_.solve(seeds);

  const int64_t cost = kCostOfRecordingNode * (graph_.nodes() - nodes) +
                       kCostOfSweepingComponent * static_cast<int64_t>(reachability_.size()) +
                       kCostOfBatch;
  // Savings from long ago must not keep it going.
  credit_ = std::min<int64_t>(credit_, 8 * cost + 16 * kFewestSampledRows) - cost;
  sharedSearches_ += batchEnd_ - batchStart_;
  collapsedNodes_ += (graph_.nodes() - nodes) - (graph_.components() - components);
}

uint32_t Lanes::list(TermId* terms) {
  const int64_t count = reachability_.list(view_.row - batchStart_, terms) - terms;
  credit_ += count * 7 / 8;
  return count;
}

void Lanes::sample(std::span<const TermId> terms) {
  sampled_.makeRoom(terms_.size());
  sampled_.insertAll(terms);
  sampledRows_ += terms.size();
}

void Lanes::startSampling() {
  view_.isSampling = 1;
  view_.isExploring = 0;
  sampled_.clear();
  sampledRows_ = sampledSearches_ = 0;
}

bool Lanes::expectsOverlap(uint64_t searchesLeft) const {
  if (sampledRows_ < kFewestSampledRows) return false;
  if (sampledRows_ >= kLeastOverlap * sampled_.terms().size()) return true;
  // Searches that are so large cannot avoid each other, so a second sample would be wasted.
  const uint64_t rows = sampledRows_ / sampledSearches_;
  return carried_.empty() &&
         rows * std::min(searchesLeft, kSearchesForeseen) >= 2 * kLeastOverlap * terms_.size();
}

void Lanes::rest() {
  // A product is not scouted, as that would not skip the terms that come out of its first join
  // again.
  const bool mayScout = view_.isSampling != 0 && !spec_.isProduct;
  scouting_ = Scouting(mayScout ? static_cast<double>(sampledRows_) / sampledSearches_ : 0);
  view_.isExploring = view_.isShared = view_.isSampling = 0;
  isStale_ = true;
  searchesToRest_ = std::exchange(nextRest_, std::min<uint64_t>(2 * nextRest_, 256 * kLanes));
}

void Lanes::giveUp() {
  rest();
  searchesToRest_ = ~uint64_t{0};
  view_.found.cursor = found_.data();
}

uint64_t Lanes::bytes() const {
  return (waiting_.size() + found_.size()) * sizeof(uint32_t) + graph_.bytes() +
         reachability_.bytes() + sampled_.bytes();
}

void Lanes::addEvents(std::map<std::string, uint64_t>& events) const {
  events["searches in lanes"] += sharedSearches_;
  if (scoutedSearches_ > 0) events["searches scouted"] += scoutedSearches_;
  if (joins_ > 0) events["threads with one record"] += joins_;
  if (collapsedNodes_ > 0) events["nodes collapsed into cycles"] += collapsedNodes_;
}

LanesState::LanesState(const resource::Lanes& spec, const Layout& layout, Execution& execution)
    : joint_(execution, fewestNodesOfGiant(spec)) {
  JointRecord* joint = execution.threads() > 1 ? &joint_ : nullptr;
  for (unsigned thread = 0; thread < execution.threads(); ++thread)
    lanes_.emplace_back(spec, layout, execution.terms(), joint, thread);
}

void LanesState::reset() {
  joint_.reset();
  for (Lanes& lanes : lanes_) lanes.forget();
}

std::map<std::string, uint64_t> LanesState::events() const {
  std::map<std::string, uint64_t> counts;
  for (const Lanes& lanes : lanes_) lanes.addEvents(counts);
  return counts;
}

}  // namespace trivium::rt
