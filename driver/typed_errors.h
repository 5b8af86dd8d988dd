#pragma once

#include "trivium/error.h"

namespace trivium {

/// The layers below throw a plain Error, as they cannot know whose input they read. This gives it
/// the type that the public interface promises.
template <class InputError, class Work>
decltype(auto) blaming(const Work& work) {
  try {
    return work();
  } catch (const QueryError&) {
    throw;
  } catch (const DataError&) {
    throw;
  } catch (const Error& error) {
    switch (error.failure()) {
      case Failure::Usage: throw UsageError(error.diagnostic());
      case Failure::Limit: throw LimitError(error.diagnostic());
      case Failure::Interrupted: throw Interrupted(error.diagnostic());
      case Failure::Input: break;
    }
    throw InputError(error.diagnostic());
  }
}

}  // namespace trivium
