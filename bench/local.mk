
include bench/model/local.mk
