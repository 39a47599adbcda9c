#include "gmsh.hpp"

#include <spawn.h>
#include <sys/wait.h>

#include <cstdio>
#include <cstring>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <unordered_map>

#include "output.hpp"

extern char **environ;  // NOLINT(readability-redundant-declaration): only glibc declares it

namespace kit {
namespace {

// Gmsh's numbers for the kinds of element.
constexpr std::size_t kTriangle6 = 9, kTetrahedron4 = 4, kTetrahedron10 = 11;
bool is_surface_or_less(std::size_t type) {
    return type <= 3 || (type >= 8 && type <= 10) || type == 15 || type == 16;
}

class Reader {
public:
    Reader(const std::string &path, bool plane) : path_(path), file_(path), plane_(plane) {
        if (!file_)
            throw std::invalid_argument("cannot read " + path + ": " + std::strerror(errno));
    }

    Mesh read() {
        find("$MeshFormat");
        const auto version = first<std::string>("a version");
        if ((version != "2.2" && version != "4.1") || next<int>("a file type") != 0)
            fail("a text file of format 2.2 or 4.1, which 'gmsh -0 -format msh41' writes");
        const bool in_blocks = version == "4.1";
        find("$Nodes");
        for (auto left = first<std::size_t>("a count"); left > 0; --left)
            in_blocks ? read_node_block() : read_node(first<std::size_t>("a node's number"));
        find("$Elements");
        for (auto left = first<std::size_t>("a count"); left > 0; --left)
            in_blocks ? read_element_block() : read_tagged_element();
        if (mesh_.nodes.empty())
            fail(plane_ ? "triangles of order 2"
                        : "tetrahedra; use 'gmsh -3', and name a Physical Volume");
        return std::move(mesh_);
    }

private:
    [[noreturn]] void fail(const std::string &expected) const {
        throw std::invalid_argument(path_ + ':' + std::to_string(line_number_) + ": expected " +
                                    expected);
    }

    void next_line(const char *expected) {
        ++line_number_;
        if (!std::getline(file_, text_)) fail(expected + std::string(", but the file ends"));
        line_.clear();
        line_.str(text_);
    }

    template <typename Value>
    Value next(const char *expected) {
        Value value{};
        if (!(line_ >> value)) fail(expected);
        return value;
    }

    template <typename Value>
    Value first(const char *expected) {
        next_line(expected);
        return next<Value>(expected);
    }

    void find(const char *section) {
        for (std::string word; word != section; line_ >> word) next_line(section);
    }

    void read_node(std::size_t tag) {
        nodes_[tag].at = {next<double>("x"), next<double>("y"), next<double>("z")};
    }

    // A block opens with its entity's dimension and number, then its kind and its size.
    std::array<std::size_t, 2> read_block_head() {
        first<int>("a dimension");
        next<int>("an entity's number");
        return {next<std::size_t>("a block's kind"), next<std::size_t>("a block's size")};
    }

    void read_node_block() {
        std::vector<std::size_t> tags;
        for (std::size_t left = read_block_head()[1]; left > 0; --left)
            tags.push_back(first<std::size_t>("a node's number"));
        for (const std::size_t tag : tags) {
            next_line("coordinates");
            read_node(tag);
        }
    }

    void read_element_block() {
        for (auto [type, left] = read_block_head(); left > 0; --left) {
            first<std::size_t>("an element's number");
            read_element(type);
        }
    }

    void read_tagged_element() {
        first<std::size_t>("an element's number");
        const auto type = next<std::size_t>("an element's type");
        for (int left = next<int>("a count of tags"); left > 0; --left) next<int>("a tag");
        read_element(type);
    }

    void read_element(std::size_t type) {
        if (plane_ && type == kTriangle6) return read_triangle();
        if (is_surface_or_less(type)) return;
        if (type != kTetrahedron4 && type != kTetrahedron10)
            fail("tetrahedra of order 1 or 2, not elements of type " + std::to_string(type));
        const Shape shape = type == kTetrahedron4 ? Shape::kTetrahedron4 : Shape::kTetrahedron10;
        if (!mesh_.nodes.empty() && shape != mesh_.shape) fail("tetrahedra of one order");
        mesh_.shape = shape;
        for (std::size_t i = 0; i < node_count(shape); ++i) read_cell_node();
    }

    // The seventh node goes where the quadratic map of the other six takes the centre.
    void read_triangle() {
        mesh_.shape = Shape::kTriangle7;
        Point centre;
        for (int i = 0; i < 6; ++i) centre += (i < 3 ? -1.0 / 9 : 4.0 / 9) * read_cell_node();
        mesh_.nodes.push_back(mesh_.points.size());
        mesh_.points.push_back(centre);
    }

    // Only the nodes of cells become points of the mesh.
    Point read_cell_node() {
        const auto tag = next<std::size_t>("a node's number");
        const auto found = nodes_.find(tag);
        if (found == nodes_.end()) fail("a node of $Nodes, not " + std::to_string(tag));
        auto &[at, index] = found->second;
        if (index == kUnused) {
            index = mesh_.points.size();
            mesh_.points.push_back(at);
        }
        mesh_.nodes.push_back(index);
        return at;
    }

    static constexpr std::size_t kUnused = -1UL;
    struct Node {
        Point at;
        std::size_t index = kUnused;  // among the mesh's points
    };

    std::string path_, text_;
    std::ifstream file_;
    bool plane_;
    std::istringstream line_;
    std::size_t line_number_ = 0;
    std::unordered_map<std::size_t, Node> nodes_;  // by Gmsh's number
    Mesh mesh_;
};

void spawn_gmsh(const std::string &input, const std::string &output, bool plane) {
    std::vector<std::string> words = {
        "gmsh", input, plane ? "-2" : "-3", "-v", "1", "-format", "msh41", "-o", output};
    std::vector<char *> arguments(words.size() + 1);
    for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();

    pid_t child = 0;
    if (const int error = posix_spawnp(&child, "gmsh", nullptr, nullptr, arguments.data(), environ))
        throw std::runtime_error(std::string("cannot run gmsh: ") + std::strerror(error) +
                                 "; install the package gmsh");
    int status = 0;
    if (waitpid(child, &status, 0) != child || status != 0)
        throw std::runtime_error("gmsh could not mesh " + input);
}

bool holds(const std::string &path, const std::string &text) {
    std::ostringstream content;
    content << std::ifstream(path).rdbuf();
    return content.str() == text;
}

}  // namespace

Mesh read_gmsh(const std::string &path) { return Reader(path, false).read(); }

Mesh run_gmsh(const std::string &name, const std::string &geometry, Shape shape) {
    const std::string input = name + ".geo", output = name + ".msh", partial = output + ".part";
    std::string script = geometry;
    if (shape != Shape::kTetrahedron4)
        script += "Mesh.ElementOrder = 2;\nMesh.HighOrderOptimize = 1;\n";
    if (!holds(input, script) || !std::ifstream(output)) {
        // In this order, a run that is cut short leaves no mesh that a later one would trust.
        std::remove(output.c_str());
        write_file(input, [&](std::ostream &file) { file << script; });
        spawn_gmsh(input, partial, is_plane(shape));
        std::rename(partial.c_str(), output.c_str());
    }
    return Reader(output, is_plane(shape)).read();
}

}  // namespace kit
