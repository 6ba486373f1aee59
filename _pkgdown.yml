destination: site

template:
  bootstrap: 5

articles:
  - title: Guides
    navbar: ~
    contents:
      - clustrust
      - reports
      - convex-clustering
      - affinity-propagation
      - plots
      - large-data
      - other-packages
      - moving

reference:
  - title: Find clusters
    desc: The clusters and their number from one call, with nothing to choose.
    contents:
      - find_clusters
      - found_clusters
      - summary.found_clusters
      - exemplars
      - cluster_map
      - plot.found_clusters
      - predict.found_clusters
      - subcluster
      - update.found_clusters
  - title: For every result
    contents: [clustrust-package, clusters, tidiers, autoplot-methods]
  - title: With other packages
    contents: [clusterboot_method, factoextra-plots, mlr3-learners]
  - title: Convex clustering by majorization
    desc: A whole tree, or chosen numbers of clusters. These replace CCMMR.
    contents:
      - adaptive_weights
      - sparse_weights
      - convex_clusterpath
      - convex_clustering
      - cvxclust
      - ends_with(".cvxclust")
  - title: CARP, and convex biclustering
    desc: Paths by ADMM, with weights that are chosen for you. These replace clustRviz.
    contents:
      - CARP
      - CARP-result
      - CBASS
      - CBASS-result
      - convex_biclustering
      - ConvexClustering
      - ConvexBiClustering
      - get_cluster_labels
      - get_cluster_labels.CBASS
      - plot.CARP
      - plot.CBASS
      - predict.CARP
      - rbf_kernel_weights
      - starts_with("clustRviz_")
  - title: Affinity propagation
    desc: Exemplars, from data, similarities or files.
    contents:
      - affinity_propagation
      - starts_with("apcluster")
      - aggExCluster
      - preferenceRange
      - concurrent_ap
  - subtitle: Similarities
    contents: [similarities, as.SparseSimilarityMatrix, similarity]
  - subtitle: Results
    contents:
      - APResult-class
      - ExClust-class
      - AggExResult-class
      - show-methods
      - labels.ExClust
      - sort.ExClust
      - cutree
      - as.hclust.AggExResult
      - predict.APResult
      - update.APResult
      - plot.ExClust
      - plot.AggExResult
      - heatmap
  - title: K-medians
    contents: [kmedians, kmedians-methods]
  - title: Data
    contents: [two_half_moons, presidential_speech]
