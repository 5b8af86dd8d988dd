#pragma once

#include <array>
#include <limits>
#include <memory>
#include <vector>

#include "ir/algebra.h"
#include "support/families.h"

namespace trivium::ir {

struct ScanStatistics {
  double rows = 0;
  /// How many different terms the matches have in subject, predicate, object and graph.
  std::array<double, 4> distinct{};
};

struct RelationStatistics {
  double rows = 0;
  /// How many different terms each column has.
  std::vector<double> distinct;
  /// The orders of columns in which it has been sorted already.
  std::vector<std::vector<uint32_t>> sortedBy;
};

/// The matches of a scan as links from subjects to objects, for drawing samples. Each call reads a
/// page or two of an index.
class Links {
 public:
  enum class End { Subject, Object };
  /// The id of a term.
  using Node = uint32_t;

  virtual ~Links() = default;

  /// Above zero.
  virtual uint64_t count() const = 0;
  /// One end of the link with this number. Each end numbers the links in its own way.
  virtual Node nodeAt(End end, uint64_t number) const = 0;
  virtual uint64_t countWith(End end, Node node) const = 0;
  /// The other ends of at most `limit` links that have `node` at this end.
  virtual std::vector<Node> follow(End end, Node node, size_t limit) const = 0;
};

/// All that rewrites and the planner know of the data.
class Statistics {
 public:
  virtual ~Statistics() = default;

  /// An estimate, from the scan's constants alone.
  virtual ScanStatistics estimate(const Scan& scan) const = 0;
  /// Never an estimate: true only if the scan matches nothing in any data that the plan will see.
  virtual bool isCertainlyEmpty(const Scan& scan) const = 0;
  /// Never an estimate either: true only if no match has a literal as its object.
  virtual bool hasOnlyNodesAsObjects(const Scan& /*scan*/) const { return false; }
  /// An estimate, from the predicate and the graph.
  virtual Families familiesOfObjects(const Scan& /*scan*/) const { return Families::all(); }
  /// Null if no sample is to be had cheaply.
  virtual std::unique_ptr<Links> linksOf(const Scan& /*scan*/) const { return nullptr; }
  /// Of a relation of a program (ir/program.h) that is finished.
  virtual std::optional<RelationStatistics> ofRelation(const RelationName& /*name*/) const {
    return std::nullopt;
  }
  /// Of the rows of such a relation: the share that has the read's constants, if it is not tiny.
  virtual std::optional<double> shareMatching(const Read& /*read*/) const { return std::nullopt; }
  /// Of the rows of such a relation: how many agree with a typical one in these columns. Where some
  /// terms are far commoner than others, that is far more than the mean over the terms.
  virtual std::optional<double> rowsAlike(const RelationName& /*name*/,
                                          const std::vector<size_t>& /*columns*/) const {
    return std::nullopt;
  }
  /// Whether the engine has the scans of ir/triple_terms.h.
  virtual bool indexesTripleTerms() const { return true; }
  /// At most so many partitions are asked in vain for the triples of one subject or object.
  virtual double partitionsAskedInVain() const { return std::numeric_limits<double>::infinity(); }
};

/// For plans that must run on any data: a middling graph of which nothing is certain.
class UnknownData final : public Statistics {
 public:
  ScanStatistics estimate(const Scan& scan) const override {
    ScanStatistics guess{1e7, {1e5, 1e2, 1e5, 10}};
    const std::array operands = {scan.subject, scan.predicate, scan.object};
    for (size_t i = 0; i < operands.size(); ++i) {
      if (std::holds_alternative<Term>(operands[i])) guess.rows /= guess.distinct[i];
    }
    return guess;
  }
  bool isCertainlyEmpty(const Scan& /*scan*/) const override { return false; }
};

}  // namespace trivium::ir
