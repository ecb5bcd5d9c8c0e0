GO            ?= go
GOLANGCI_LINT ?= golangci-lint
YOSYS         := $(or $(YOSYS),yosys)

# Where `make designs` writes.
OUT ?= designs

.PHONY: build build-cadical dist deb test lint designs bench bench-widths clean FORCE
.DELETE_ON_ERROR:

build:
	CGO_ENABLED=0 $(GO) build -trimpath -o bin/headway ./cmd/headway

# Adds --solver cadical, and needs the library (Debian: libcadical-dev).
build-cadical:
	CGO_ENABLED=1 $(GO) build -trimpath -tags cadical -o bin/headway ./cmd/headway

# Archives, Debian packages and checksums. TARGETS, VERSION and MAINTAINER are optional.
DIST ?= dist

dist:
	$(GO) run ./tools/packaging --out '$(DIST)' --targets '$(TARGETS)' --release '$(VERSION)' --maintainer "$(MAINTAINER)"

deb: TARGETS = linux/$(shell $(GO) env GOARCH)
deb: dist

test:
	$(GO) test ./...

# The second run sees the CaDiCaL back end, and needs its headers.
lint:
	$(GOLANGCI_LINT) run ./...
	CGO_ENABLED=1 $(GOLANGCI_LINT) run --build-tags cadical ./sat/cadical ./internal/run/solvers

clean:
	rm -rf bin dist

# A design is a file designs/NAME/NAME.sv whose module NAME has the parameters
# WIDTH and BROKEN. It gives NAME and NAME_broken, each as .aig and .btor2.
NAMES := $(foreach name,$(notdir $(wildcard designs/*)),$(if $(wildcard designs/$(name)/$(name).sv),$(name)))
STEMS := $(foreach name,$(NAMES),$(name)/$(name) $(name)/$(name)_broken)
FILES := $(STEMS:=.aig) $(STEMS:=.btor2)

# The tests read the Bakery in more forms.
FILES += bakery/bakery.aag bakery/bakery_broken.aag
FILES += $(foreach width,4 8 32 64,$(addprefix bakery/testdata/bakery_w$(width),.aig _zinit.aig .btor2))
FILES += $(addprefix bakery/testdata/bakery_,w4.aag w4_zinit.aag w32_zinit.aag)

# The Bakery as a system, and its process alone.
FILES += $(addprefix bakery/,process.aig process_broken_skip.aig system.aig system.btor2)
FILES += $(addprefix bakery/,system_broken_tie.aig system_broken_skip.aig)
FILES += $(foreach n,3 4 8,bakery/testdata/system_n$(n).aig)

# Another OUT gets the spec files too, so that it can be checked as it stands.
ifneq ($(abspath $(OUT)),$(abspath designs))
FILES += $(patsubst designs/%,%,$(wildcard designs/*/*.headway.toml))
endif

designs: $(addprefix $(OUT)/,$(FILES))

# A file's name says how to make it: NAME[_broken][_dDEPTH][_wWIDTH][_zinit].
module = $(firstword $(subst /, ,$*))
traits = $(subst _, ,$(patsubst $(module)%,%,$(notdir $*)))
params = $(patsubst w%,-chparam WIDTH %,$(filter w%,$(traits))) $(if $(filter broken,$(traits)),-chparam BROKEN 1) \
	$(patsubst d%,-chparam DEPTH %,$(filter d%,$(traits)))
zinit  = $(if $(filter zinit,$(traits)),-zinit)
top    = $(module)
source = ../$(module)/$(module).sv

# The system's files are process or system, then [_broken_tie][_broken_skip][_nN][_wWIDTH].
SYSTEM := $(addprefix $(OUT)/bakery/,process% system% testdata/system%)
$(SYSTEM): top    = bakery_$(firstword $(subst _, ,$(notdir $*)))
$(SYSTEM): source = ../bakery/process.sv ../bakery/system.sv
$(SYSTEM): params = $(patsubst w%,-chparam WIDTH %,$(filter w%,$(traits))) \
	$(patsubst n%,-chparam N %,$(filter n%,$(traits))) \
	$(if $(filter tie,$(traits)),-chparam TIE 1) $(if $(filter skip,$(traits)),-chparam SKIP 1)

# $(call yosys,SCRIPT,WRITER). Yosys copies source paths into its output, so it
# is given relative ones.
define yosys
@mkdir -p $(@D)
@echo yosys $@
@(cd designs/yosys && $(YOSYS) -q -p 'read_verilog -sv -formal $(source)' \
	-p 'hierarchy -top $(top) $(params)' -p 'script $1' -p '$2') > $@.tmp || { rm -f $@.tmp; exit 1; }
@mv $@.tmp $@
endef

$(OUT)/%.aig: FORCE
	$(call yosys,aiger.ys,write_aiger -symbols $(zinit))

$(OUT)/%.aag: FORCE
	$(call yosys,aiger.ys,write_aiger -symbols -ascii $(zinit))

$(OUT)/%.btor2: FORCE
	$(call yosys,btor2.ys,write_btor)

$(OUT)/%.headway.toml: designs/%.headway.toml
	@mkdir -p $(@D)
	cp $< $@

# `make bench BENCH=folder` runs Headway beside ABC. Each variable below is a flag
# of `go run ./tools/bench --help`; a switch is on if it is not empty.
BENCH_OUT ?= docs/bench
TIMEOUT   ?= 10s
STRIDE    ?= 1
JOBS      ?= 1
ABC       ?= berkeley-abc

bench: build
	$(GO) build -o bin/bench ./tools/bench
	bin/bench --out '$(BENCH_OUT)' --name '$(BENCH_NAME)' --timeout $(TIMEOUT) --stride $(STRIDE) --jobs $(JOBS) \
		--match '$(value MATCH)' --expect '$(EXPECT)' --flags '$(HEADWAY_FLAGS)' --abc '$(ABC)' \
		$(if $(NO_ABC),--no-abc) $(if $(PDR_ONLY),--pdr-only) $(if $(NO_NAMES),--strip) $(if $(SAFETY),--safety) '$(BENCH)'

# The same for the designs in NAMES, rebuilt at each of WIDTHS.
WIDTHS ?= 8 16 32 64 128 256
WIDE    = $(foreach name,$(NAMES),$(WIDTHS:%=$(name)/$(name)_w%.aig)) \
	$(patsubst designs/%,%,$(wildcard $(foreach name,$(NAMES),designs/$(name)/$(name).headway.toml)))

bench-widths:
	rm -rf bin/widths
	$(MAKE) OUT=bin/widths $(addprefix bin/widths/,$(WIDE))
	$(MAKE) bench BENCH=bin/widths EXPECT=holds
