#pragma once

namespace trivium {

enum class ResultForm {
  Solutions,
  Boolean,  ///< No columns, and a row if the answer is true.
  Triples,  ///< Three columns, and no row twice.
};

}  // namespace trivium
