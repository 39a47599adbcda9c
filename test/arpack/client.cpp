#include "arpack/client.hpp"

#include <dlfcn.h>
#include <unistd.h>

#include <cstdio>

#include "dense/small.hpp"
#include "drop-in/arpack/arpack.h"
#include "support/allocator/allocator.hpp"

namespace client {
namespace {

std::string drop_in_path() {
    char program[4096] = {};
    const std::string path =
        readlink("/proc/self/exe", program, sizeof program - 1) > 0 ? program : "";
    return path.substr(0, path.rfind('/')) + "/../lib/ritzpack/libarpack.so.2";
}

// The system's is loaded first, because the loader would take ours for it by its name.
struct Libraries {
    void *handles[2] = {dlopen("libarpack.so.2", RTLD_NOW),
                        dlopen(drop_in_path().c_str(), RTLD_NOW)};

    Libraries() {
        if (handles[kStock] && handles[kOurs] && dlsym(handles[kStock], "dsaup2_") &&
            !dlsym(handles[kOurs], "dsaup2_"))
            return;
        std::puts("this test needs both the system's libarpack.so.2 and the drop-in");
        std::exit(1);
    }
};

Index entry_bytes(char type) { return type == 'z' ? 16 : type == 'd' || type == 'c' ? 8 : 4; }

// Converts to whatever pointer or number the header declares.
template <class T>
T argument_at(void *address) {
    if constexpr (std::is_pointer_v<T>)
        return static_cast<T>(address);
    else
        return *static_cast<T *>(address);
}

template <class... Parameters>
void call_as(void (*)(Parameters...), void *routine, const List<void *> &arguments) {
    [&]<size_t... k>(std::index_sequence<k...>) {
        reinterpret_cast<void (*)(Parameters...)>(routine)(
            argument_at<Parameters>(arguments[k])...);
    }
    (std::index_sequence_for<Parameters...>());
}

void call_c_form(Library library, const std::string &name, const List<void *> &arguments) {
#define TRY(routine)      \
    if (name == #routine) \
        call_as(decltype (&routine##_c)(), symbol(library, #routine "_c"), arguments);
#define TRY_BOTH(prefix) TRY(prefix##aupd) TRY(prefix##eupd)
    TRY_BOTH(ss) TRY_BOTH(ds) TRY_BOTH(sn) TRY_BOTH(dn) TRY_BOTH(cn) TRY_BOTH(zn)
}

// Ours gets nonsense for the lengths of the strings, as it does from some clients.
void call_fortran(Library library, const std::string &name, const List<void *> &given) {
    constexpr size_t kMost = 28;
    List<void *> arguments = given;
    if (name[2] == 'e' && library == kStock) arguments.push_back(reinterpret_cast<void *>(1));
    if (library == kStock)
        arguments.insert(arguments.end(),
                         {reinterpret_cast<void *>(1), reinterpret_cast<void *>(2)});
    arguments.resize(kMost);
    const test::Exposed exposure;
    [&]<size_t... k>(std::index_sequence<k...>) { fortran(library, name, arguments[k]...); }
    (std::make_index_sequence<kMost>());
}

// Appends the arguments that *aupd and *eupd share.
void call(Loop &l, const char *name, List<void *> arguments) {
    char which[2] = {l.which[0], l.which[1]};
    arguments.insert(
        arguments.end(),
        {&l.bmat, &l.n, which, &l.nev, l.tolerance.data(), l.resid.data(), &l.ncv, l.v.data(),
         &l.ld, l.parameters.data(), l.pointers.data(), l.workd.data(), l.workl.data(), &l.lworkl});
    if (l.complex()) arguments.push_back(l.rwork.data());
    arguments.push_back(&l.info);
    (l.c_form ? call_c_form : call_fortran)(l.library, l.routine + name, arguments);
}

// The unwanted Ritz values, which come first in workl.
void give_exact_shifts(Loop &l) {
    const int count = l.iparam(8), place = l.ipntr(l.symmetric() ? 11 : 14) - 1;
    l.workl.set(place, l.workl.block(l.ipntr(6) - 1, count));
    if (l.real_general()) l.workl.set(place + count, l.workl.block(l.ipntr(7) - 1, count));
}

}  // namespace

void *symbol(Library library, const std::string &name) {
    static const Libraries libraries;
    return dlsym(libraries.handles[library], name.c_str());
}

Array::Array(char type, Index count)
    : type_(type), bytes_(std::max<Index>(count, 1) * entry_bytes(type) + 2 * kMargin, char(-1)) {}

Complex Array::operator[](Index i) const {
    const char *entry = &bytes_[kMargin + i * entry_bytes(type_)];
    if (type_ == 's') return *reinterpret_cast<const float *>(entry);
    if (type_ == 'd') return *reinterpret_cast<const double *>(entry);
    if (type_ == 'c') return *reinterpret_cast<const std::complex<float> *>(entry);
    return *reinterpret_cast<const Complex *>(entry);
}

void Array::set(Index i, Complex value) {
    if (type_ == 's') data<float>()[i] = float(value.real());
    if (type_ == 'd') data<double>()[i] = value.real();
    if (type_ == 'c') data<std::complex<float>>()[i] = value;
    if (type_ == 'z') data<Complex>()[i] = value;
}

Matrix Array::block(Index first, Index rows, Index cols, Index ld) const {
    Matrix x(rows, cols);
    for (Index j = 0; j < cols; ++j)
        for (Index i = 0; i < rows; ++i) x(i, j) = (*this)[first + i + j * ld];
    return x;
}

void Array::set(Index first, View x) {
    for (Index i = 0; i < x.rows; ++i) set(first + i, x(i, 0));
}

bool Array::margins_are_intact() const {
    for (Index i = 0; i < kMargin; ++i)
        if (bytes_[i] != char(-1) || bytes_[bytes_.size() - 1 - i] != char(-1)) return false;
    return true;
}

std::string Setup::describe() const {
    char text[200];
    std::snprintf(text, sizeof text, "%saupd_%s %s mode=%d %c n=%d nev=%d ncv=%d rvec=%d ishift=%d",
                  routine.c_str(), c_form ? "c" : "", which.c_str(), mode, bmat, n, nev, ncv,
                  vectors, own_shifts);
    return text;
}

Loop::Loop(Library chosen, const Setup &setup)
    : Setup(setup),
      library(chosen),
      asked(nev),
      ld(n + padding),
      lworkl(ncv * (symmetric() ? ncv + 8 : 3 * ncv + (complex() ? 5 : 6))) {
    const char type = routine[0], real = single() ? 's' : 'd';
    const int most = nev + real_general();
    tolerance = {real, 1}, resid = {type, n}, v = {type, ld * ncv};
    parameters = {'i', 11}, pointers = {'i', symmetric() ? 11 : 14}, select = {'i', ncv};
    workd = {type, 3 * n}, workl = {type, lworkl}, rwork = {real, ncv};
    d = di = {type, most}, z = {type, ld * most}, workev = {type, (complex() ? 2 : 3) * ncv};
    tolerance.set(0, tol);
    std::fill_n(&iparam(1), 11, 0);
    iparam(1) = own_shifts, iparam(3) = limit, iparam(4) = 1, iparam(7) = mode;
}

void Loop::start_from(View x) {
    resid.set(0, x);
    info = 1;
}

void Loop::aupd() {
    List<void *> first;
    first.push_back(&ido);
    call(*this, "aupd", first);
}

void Loop::eupd() {
    int rvec = vectors;
    Array shift(routine[0], 1), imaginary(routine[0], 1);
    shift.set(0, sigma);
    imaginary.set(0, sigma.imag());
    List<void *> first;
    first.assign({&rvec, &howmny, select.data(), d.data()});
    if (real_general()) first.push_back(di.data());
    first.insert(first.end(), {(z_is_v ? v : z).data(), &ld, shift.data()});
    if (real_general()) first.push_back(imaginary.data());
    if (!symmetric()) first.push_back(workev.data());
    call(*this, "eupd", first);
}

void Loop::answer(const Operator &op) {
    using ritzpack::product;
    ++requests[ido + 1];
    if (ido == 3) return give_exact_shifts(*this);
    const Matrix x = workd.block(ipntr(1) - 1, n);
    const Matrix spoilt = Array('z', n).block(0, n);
    Matrix y(n, 1);
    if (ido == 2) y = product<Complex>(op.b, x);
    if (ido != 2 && op.p.rows > 0) y = product<Complex>(op.p, x);
    if (ido != 2 && op.q.rows > 0) {
        const Matrix bx = ido == 1 ? workd.block(ipntr(3) - 1, n) : product<Complex>(op.b, x);
        ritzpack::add<Complex>(1, product<Complex>(op.q, bx), y);
        if (ido == 1) workd.set(ipntr(3) - 1, spoilt);
    }
    const bool leaves_ax = ido != 2 && symmetric() && mode == 2;
    workd.set(ipntr(1) - 1, leaves_ax ? View(product<Complex>(op.a, x)) : View(spoilt));
    workd.set(ipntr(2) - 1, y);
}

bool Loop::step(const Operator &op) {
    aupd();
    if (ido != 99) answer(op);
    return ido != 99;
}

void Loop::iterate(const Operator &op) {
    while (step(op)) continue;
}

void Loop::solve(const Operator &op) {
    iterate(op);
    const int code = info;
    if (code >= 0) eupd();
    if (code != 0) info = code;
}

List<Complex> Loop::values() {
    List<Complex> found;
    for (int i = 0; i < converged(); ++i)
        found.push_back(real_general() ? Complex(d[i].real(), di[i].real()) : d[i]);
    return found;
}

Matrix Loop::columns() { return (z_is_v ? v : z).block(0, n, converged(), ld); }

Matrix Loop::eigenvectors() {
    Matrix x = columns();
    for (Index j = 0; real_general() && j + 1 < x.cols; ++j) {
        if (di[j] == 0.0) continue;
        for (Index i = 0; i < n; ++i) {
            x(i, j).imag(x(i, j + 1).real());
            x(i, j + 1) = std::conj(x(i, j));
        }
        ++j;
    }
    return x;
}

List<Array *> Loop::arrays() {
    List<Array *> all;
    all.assign({&tolerance, &resid, &v, &parameters, &pointers, &workd, &workl, &rwork, &select, &d,
                &di, &z, &workev});
    return all;
}

bool Loop::margins_are_intact() {
    return std::ranges::all_of(arrays(), &Array::margins_are_intact);
}

}  // namespace client
