module sparsefac

go 1.19
