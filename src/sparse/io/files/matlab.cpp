// MATLAB's files from version 5 on, through matio. Their matrices are the variables, and the fields
// of structures, that hold more than one row and column. The SuiteSparse collection's is Problem.A.
#include "sparse/io/files/formats.hpp"

// The header of 128 bytes ends in a mark of the byte order.
bool ritzpack::sparse::files::is_matlab(std::string_view start) {
    return start.starts_with("MATLAB 5.0 MAT") || start.starts_with("MATLAB 7.3 MAT") ||
           (start.size() >= 128 && (start.substr(124, 4) == std::string_view("\0\1IM", 4) ||
                                    start.substr(124, 4) == std::string_view("\1\0MI", 4)));
}

#ifdef RITZ_MATIO
#include <matio.h>

#include <bit>
#include <fstream>
#include <mutex>

#include "sparse/io/files/bytes.hpp"
#include "sparse/io/files/optional_library.hpp"

namespace ritzpack::sparse::files {
namespace {

// matio passes over a variable that the file's end cuts. Each begins with its type and its length.
void refuse_cut_variable(const Source &source) {
    constexpr std::size_t kHeader = 128, kTag = 8;
    const std::string_view start = source.start();
    if (start.starts_with("MATLAB 7.3")) return;  // HDF5 knows its own length
    const NumberType word{'u', 4, start.size() >= kHeader && start[kHeader - 2] == 'M'};
    std::ifstream file(source.path(), std::ios::binary);
    double end = kHeader;
    for (char tag[kTag]; file.seekg(std::streamoff(end)) && file.read(tag, kTag);)
        end += kTag + word.decode(tag + 4);
    if (end != source.most_characters())
        source.refuse("ends within a MATLAB variable; it is cut off, so copy or fetch it again");
}

// HDF5 prints its errors unless it is told not to, and serves one thread at a time.
class QuietHdf5 {
public:
    explicit QuietHdf5(const OptionalLibrary &matio)
        : set_(matio.find<int(std::int64_t, void *, void *)>("H5Eset_auto2", false)) {
        const auto get = matio.find<int(std::int64_t, void **, void **)>("H5Eget_auto2", false);
        if (!get || !set_ || get(0, &handler_, &data_) < 0) set_ = nullptr;
        if (set_) set_(0, nullptr, nullptr);
    }
    QuietHdf5(const QuietHdf5 &) = delete;
    QuietHdf5 &operator=(const QuietHdf5 &) = delete;
    ~QuietHdf5() {
        if (set_) set_(0, handler_, data_);
    }

private:
    static inline std::mutex mutex_;
    const std::lock_guard<std::mutex> lock_{mutex_};
    int (*set_)(std::int64_t, void *, void *);
    void *handler_ = nullptr, *data_ = nullptr;
};

NumberType type_of(matio_types type) {
    constexpr bool kIsBig = std::endian::native == std::endian::big;
    switch (type) {
    case MAT_T_DOUBLE: return {'f', 8, kIsBig};
    case MAT_T_SINGLE: return {'f', 4, kIsBig};
    case MAT_T_INT8: return {'i', 1, kIsBig};
    case MAT_T_UINT8: return {'u', 1, kIsBig};
    case MAT_T_INT16: return {'i', 2, kIsBig};
    case MAT_T_UINT16: return {'u', 2, kIsBig};
    case MAT_T_INT32: return {'i', 4, kIsBig};
    case MAT_T_UINT32: return {'u', 4, kIsBig};
    case MAT_T_INT64: return {'i', 8, kIsBig};
    case MAT_T_UINT64: return {'u', 8, kIsBig};
    default: return {'f', 0, kIsBig};
    }
}

bool holds_numbers(const matvar_t &variable) {
    return variable.rank == 2 && variable.dims && variable.class_type >= MAT_C_SPARSE &&
           variable.class_type <= MAT_C_UINT64;
}

Entries sized_for(const std::string &where, const matvar_t &variable) {
    const auto side = [&](int k) {
        return Index(std::min<std::size_t>(variable.dims[k], INT64_MAX));
    };
    Entries entries;
    if (variable.isComplex) entries.field = Field::kComplex;
    entries.set_size(where, side(0), side(1));
    entries.make_room(where,
                      variable.class_type == MAT_C_SPARSE ? 0 : double(side(0)) * double(side(1)));
    return entries;
}

Entries entries_of(const std::string &where, const matvar_t *variable) {
    const auto require = [&](bool holds) {
        if (!holds)
            fail(RITZ_BAD_ARGUMENT, where,
                 ": cannot be read; it is damaged, or too large for the memory");
    };
    require(variable && holds_numbers(*variable) && variable->data &&
            type_of(variable->data_type).is_known());
    Entries entries = sized_for(where, *variable);
    const auto *sparse = variable->class_type == MAT_C_SPARSE
                             ? static_cast<const mat_sparse_t *>(variable->data)
                             : nullptr;
    const void *data = sparse ? sparse->data : variable->data;
    const NumberType type = type_of(variable->data_type);
    const auto value = [&](Index k) {
        const auto part = [&](const void *all) {
            require(all != nullptr);
            return type.decode(static_cast<const char *>(all) + std::size_t(k) * type.size);
        };
        const auto *split = static_cast<const mat_complex_split_t *>(data);
        return variable->isComplex && split ? std::complex(part(split->Re), part(split->Im))
                                            : part(data);
    };
    if (!sparse) {
        require(variable->nbytes / type.size >= std::size_t(entries.rows * entries.columns));
        for (Index j = 0; j < entries.columns; ++j)
            for (Index i = 0; i < entries.rows; ++i)
                entries.add_checked(where, double(i), double(j), value(i + j * entries.rows));
        return entries;
    }
    require(sparse->jc && Index(sparse->njc) == entries.columns + 1 && sparse->jc[0] == 0 &&
            std::is_sorted(sparse->jc, sparse->jc + sparse->njc));
    const Index count = sparse->jc[entries.columns];
    require(count <= Index(std::min(sparse->nir, sparse->ndata)) && (count == 0 || sparse->ir));
    entries.make_room(where, double(count));
    for (Index j = 0; j < entries.columns; ++j)
        for (Index k = sparse->jc[j]; k < Index(sparse->jc[j + 1]); ++k)
            entries.add_checked(where, sparse->ir[k], double(j), value(k));
    return entries;
}

class MatFile {
public:
    explicit MatFile(const Source &source)
        : source_(source),
          matio_(RITZ_MATIO, source, "a MATLAB file"),
          quiet_(matio_),
          file_(nullptr, RITZ_FROM(matio_, Mat_Close)) {
        refuse_cut_variable(source);
        file_.reset(RITZ_FROM(matio_, Mat_Open)(source.path().c_str(), MAT_ACC_RDONLY));
        if (!file_)
            source.refuse(
                "is a MATLAB file that is cut off or damaged, or of a version that this matio "
                "cannot read");
    }

    Entries read(Choice &choice) {
        std::vector<Candidate> candidates;
        while (const Variable variable = own(RITZ_FROM(matio_, Mat_VarReadNextInfo)(file_.get())))
            for (const auto &[name, part] : parts_of(variable))
                candidates.push_back({name, part->dims[0], part->dims[1]});
        if (candidates.empty())
            source_.refuse("is a MATLAB file with no matrix of numbers in it, or is damaged");
        const auto is_full = [](const Candidate &one) { return one.rows > 1 && one.columns > 1; };
        const bool skips_vectors = choice.is_open() && std::ranges::any_of(candidates, is_full);
        if (choice.is_open() && std::ranges::count(candidates, "Problem.A", &Candidate::name) > 0)
            choice.prefer("Problem.A");
        const Candidate *wanted = nullptr;
        for (const Candidate &one : candidates)
            if ((!skips_vectors || is_full(one)) && choice.meets(one.name)) wanted = &one;
        choice.confirm();
        return wanted ? read(*wanted) : Entries();
    }

private:
    using Variable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;
    struct Candidate {
        std::string name;
        std::size_t rows, columns;
    };

    Variable own(matvar_t *variable) const { return {variable, RITZ_FROM(matio_, Mat_VarFree)}; }

    // Of a single structure
    std::vector<std::pair<std::string, const matvar_t *>> fields_of(matvar_t &variable) const {
        std::vector<std::pair<std::string, const matvar_t *>> fields;
        if (variable.class_type != MAT_C_STRUCT || !variable.data || variable.rank != 2 ||
            variable.dims[0] != 1 || variable.dims[1] != 1)
            return fields;
        char *const *names = RITZ_FROM(matio_, Mat_VarGetStructFieldnames)(&variable);
        for (unsigned k = 0; names && k < RITZ_FROM(matio_, Mat_VarGetNumberOfFields)(&variable);
             ++k)
            if (const matvar_t *field =
                    RITZ_FROM(matio_, Mat_VarGetStructFieldByIndex)(&variable, k, 0);
                field && names[k])
                fields.emplace_back(std::string(variable.name) + '.' + names[k], field);
        return fields;
    }

    std::vector<std::pair<std::string, const matvar_t *>> parts_of(const Variable &variable) const {
        if (!variable || !variable->name) return {};
        auto parts = fields_of(*variable);
        parts.emplace_back(variable->name, variable.get());
        std::erase_if(parts, [](const auto &part) { return !holds_numbers(*part.second); });
        return parts;
    }

    // All of a structure is read at once, so each of its fields must keep to the limits.
    Entries read(const Candidate &wanted) {
        const std::string top = wanted.name.substr(0, wanted.name.find('.'));
        const std::string where = source_.path() + ", variable " + excerpt(wanted.name);
        const Variable header = own(RITZ_FROM(matio_, Mat_VarReadInfo)(file_.get(), top.c_str()));
        for (const auto &[name, part] : parts_of(header)) {
            if (name != wanted.name && std::min(part->dims[0], part->dims[1]) == 0) continue;
            if (part->class_type != MAT_C_SPARSE)
                check_length(where, double(part->dims[0]) * double(part->dims[1]),
                             kBestDeflation * source_.most_characters(), "entries");
            sized_for(where, *part);
        }
        const Variable whole = own(RITZ_FROM(matio_, Mat_VarRead)(file_.get(), top.c_str()));
        for (const auto &[name, part] : parts_of(whole))
            if (name == wanted.name) return entries_of(where, part);
        return entries_of(where, nullptr);
    }

    const Source &source_;
    OptionalLibrary matio_;
    QuietHdf5 quiet_;
    std::unique_ptr<mat_t, decltype(&Mat_Close)> file_;
};

}  // namespace

Entries read_matlab(const Source &source, Choice &choice) { return MatFile(source).read(choice); }

}  // namespace ritzpack::sparse::files
#else
ritzpack::sparse::files::Entries ritzpack::sparse::files::read_matlab(const Source &source,
                                                                      Choice &) {
    source.refuse("is a MATLAB file, and ritzpack was built without matio; install that (Debian: ",
                  "libmatio-dev) and build again, or save the matrix as Matrix Market");
}
#endif
