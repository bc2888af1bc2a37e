// Every matrix type but `custom`, from the table, so that a new type is tested with no edit.
#pragma once

#include <string>
#include <vector>

#include "core/matrices/matrix_types.hpp"

namespace ffdn::test {

inline const std::vector<MatrixType> generated_matrix_types = [] {
    std::vector<MatrixType> types;
    for (std::size_t row = 0; row < matrix_types().size(); ++row) {
        if (matrix_types()[row].build != nullptr) types.push_back(static_cast<MatrixType>(row));
    }
    return types;
}();

/// Their names.
inline const std::vector<std::string> generated_types = [] {
    std::vector<std::string> names;
    names.reserve(generated_matrix_types.size());
    for (const MatrixType type : generated_matrix_types) names.emplace_back(row_of(type).name);
    return names;
}();

}  // namespace ffdn::test
