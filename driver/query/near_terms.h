#pragma once

// Guesses at the IRI that was meant by one that the data lacks. The work does not grow with the
// data.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/store/dataset.h"

namespace trivium {

/// IRIs are given as their canonical texts.
std::string_view localNameOf(std::string_view iri);
/// One of the same local name, which finds a wrong namespace, or else one of a similar local name.
std::optional<std::string> nearestAmong(std::string_view iri,
                                        const std::vector<std::string_view>& candidates);
/// The same among the `candidates` and the terms of the data. Of large data it finds only those
/// that are one typing mistake away, or in the namespace of another prefix.
std::optional<std::string> nearestTerm(std::string_view iri,
                                       std::vector<std::string_view> candidates,
                                       const rt::Dataset& data);

}  // namespace trivium
