// A program that uses ARPACK, for any of its routines and for either library.
#pragma once

#include <cstring>
#include <string>

#include "dense/block.hpp"

namespace client {

using ritzpack::Complex;
using ritzpack::Index;
using ritzpack::List;
using Matrix = ritzpack::Matrix<Complex>;
using View = ritzpack::View<Complex>;

enum Library { kStock, kOurs };
inline const char *const kRoutines[] = {"ss", "ds", "sn", "dn", "cn", "zn"};

// Null if the library does not export it.
void *symbol(Library library, const std::string &name);

// Calls a Fortran routine. The lengths of strings must be given as arguments.
template <class... Arguments>
void fortran(Library library, const std::string &name, Arguments... arguments) {
    reinterpret_cast<void (*)(Arguments...)>(symbol(library, name + '_'))(arguments...);
}

// An array of exactly the size that is asked for, of BLAS's type s, d, c or z, or of integers (i).
// It starts as NaN. AddressSanitizer watches its ends, or else a margin does.
class Array {
public:
    Array() = default;
    Array(char type, Index count);

    Complex operator[](Index i) const;
    void set(Index i, Complex value);
    Matrix block(Index first, Index rows, Index cols = 1, Index ld = 0) const;
    void set(Index first, View x);

    template <class T = void>
    T *data() {
        return reinterpret_cast<T *>(bytes_.data() + kMargin);
    }
    bool margins_are_intact() const;
    bool operator==(const Array &) const = default;

    // To another address.
    void move() { bytes_ = List<char>(bytes_); }

private:
#ifdef __SANITIZE_ADDRESS__
    static constexpr Index kMargin = 0;
#else
    static constexpr Index kMargin = 256;
#endif
    char type_ = 'i';
    List<char> bytes_;
};

// OP x = p x + q B x. A matrix that is left empty is not used.
struct Operator {
    Matrix a, b, p, q;
};

struct Setup {
    std::string routine;  // ss, ds, sn, dn, cn or zn
    int n, nev, ncv;
    std::string which = "LM";
    int mode = 1;
    char bmat = 'I';
    Complex sigma = 0;
    double tol = 0;
    int limit = 3000;
    int own_shifts = 1;
    bool vectors = true;
    char howmny = 'A';
    bool c_form = false;
    bool z_is_v = false;
    int padding = 0;  // of ldv and ldz

    bool symmetric() const { return routine[1] == 's'; }
    bool complex() const { return routine[0] == 'c' || routine[0] == 'z'; }
    bool real_general() const { return !symmetric() && !complex(); }
    bool single() const { return routine[0] == 's' || routine[0] == 'c'; }
    std::string describe() const;
};

// The variables of one loop, under ARPACK's names.
struct Loop : Setup {
    Loop(Library library, const Setup &setup);

    void start_from(View x);
    void aupd();
    void eupd();

    // Answers the request, and spoils all that a caller may spoil.
    void answer(const Operator &op);
    bool step(const Operator &op);  // false once ido is 99
    void iterate(const Operator &op);
    void solve(const Operator &op);  // and then *eupd; `info` is the first code that is not 0

    int &iparam(int number) { return parameters.data<int>()[number - 1]; }
    int &ipntr(int number) { return pointers.data<int>()[number - 1]; }
    int converged() { return iparam(5); }
    List<Complex> values();
    Matrix columns();       // of z, as they are stored
    Matrix eigenvectors();  // with each conjugate pair put together
    List<Array *> arrays();
    bool margins_are_intact();

    Library library;
    int asked;  // nev, which *neupd may raise
    int ido = 0, info = 0, ld, lworkl;
    int requests[5] = {};  // how many came of ido = -1 ... 3
    Array tolerance, resid, v, parameters, pointers, workd, workl, rwork, select, d, di, z, workev;
};

}  // namespace client
