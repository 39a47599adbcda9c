/* What igraph computes with ARPACK, on Zachary's karate club. igraph aborts on an error. */
#include <igraph.h>
#include <stdio.h>

static void show(const char *name, const igraph_vector_t *values) {
    for (igraph_integer_t i = 0; i < igraph_vector_size(values); ++i)
        printf("= %s %.14g\n", name, VECTOR(*values)[i]);
}

int main(void) {
    igraph_t club;
    igraph_vector_t values;
    igraph_vector_int_t groups;
    igraph_matrix_t places;
    igraph_arpack_options_t options;
    igraph_real_t value = 0;
    igraph_rng_seed(igraph_rng_default(), 1);
    igraph_famous(&club, "Zachary");
    igraph_vector_init(&values, 0);
    igraph_vector_int_init(&groups, 0);
    igraph_matrix_init(&places, 0, 0);

    igraph_arpack_options_init(&options);
    igraph_eigenvector_centrality(&club, &values, &value, 0, 1, NULL, &options);
    show("centrality", &values);
    printf("= radius %.14g\n", value);

    igraph_arpack_options_init(&options);
    igraph_pagerank(&club, IGRAPH_PAGERANK_ALGO_ARPACK, &values, &value, igraph_vss_all(), 1, 0.85,
                    NULL, &options);
    show("pagerank", &values);

    igraph_arpack_options_init(&options);
    igraph_laplacian_spectral_embedding(&club, 4, NULL, IGRAPH_EIGEN_LA, IGRAPH_EMBEDDING_D_A, 1,
                                        &places, NULL, &values, &options);
    show("laplacian", &values);

    igraph_arpack_options_init(&options);
    igraph_community_leading_eigenvector(&club, NULL, NULL, &groups, 34, &options, &value, 0, NULL,
                                         NULL, NULL, NULL, NULL);
    printf("= modularity %.14g\n", value);
    for (igraph_integer_t i = 0; i < igraph_vector_int_size(&groups); ++i)
        printf("= group %d\n", (int)VECTOR(groups)[i]);

    igraph_matrix_destroy(&places);
    igraph_vector_int_destroy(&groups);
    igraph_vector_destroy(&values);
    igraph_destroy(&club);
    return 0;
}
