BIN := $(CURDIR)/.tools/bin
FUZZTIME ?= 10s
BENCH ?= .
TARGETS ?=

.PHONY: test test-jaeger test-install dist peers lint types vet bench fuzz api api-baseline

# Installs the real peers that are missing, and runs every test.
test: peers $(BIN)/gotestsum $(BIN)/toxiproxy-server tools/roslib/node_modules tools/vda5050/node_modules
	scripts/test ./...

# Apart from test, since Jaeger takes many minutes to build.
test-jaeger: peers $(BIN)/gotestsum $(BIN)/jaeger
	scripts/test -tags jaeger ./test/jaeger

# Apart from test, since it builds a release. It installs that into a folder, and leaves the system alone.
test-install: peers $(BIN)/gotestsum $(BIN)/nfpm
	scripts/test -tags install -timeout 30m ./test/install

# Archives and Debian packages in dist/, for every target or for those of TARGETS="linux-arm64 ...".
dist: $(BIN)/nfpm
	scripts/dist $(TARGETS)

peers:
	scripts/peers

lint: $(BIN)/golangci-lint
	$(BIN)/golangci-lint run --allow-parallel-runners ./...

# Checks the JSDoc types of the live view's page.
types: peers tools/typescript/node_modules
	tools/typescript/node_modules/.bin/tsc -p viewer/page

tools/%/node_modules: tools/%/package-lock.json
	cd tools/$* && npm ci --ignore-scripts --no-audit --no-fund
	@touch $@

vet:
	go vet -tags jaeger,install ./...

# One package at a time, so that benchmarks do not compete for the processor.
bench: peers
	go test -p 1 -run '^$$' -bench '$(BENCH)' -benchmem ./...

fuzz:
	scripts/fuzz $(FUZZTIME)

# Fails if the Go API differs from the baseline in api/.
api: $(BIN)/apidiff
	scripts/api check

api-baseline: $(BIN)/apidiff
	scripts/api write

$(BIN)/golangci-lint: PACKAGE := github.com/golangci/golangci-lint/v2/cmd/golangci-lint
$(BIN)/apidiff: PACKAGE := golang.org/x/exp/cmd/apidiff
$(BIN)/gotestsum: PACKAGE := gotest.tools/gotestsum

$(BIN)/jaeger: tools/jaeger/go.mod tools/jaeger/go.sum
	go build -C tools/jaeger -o $@ github.com/jaegertracing/jaeger/cmd/jaeger
	@touch $@

$(BIN)/toxiproxy-server: tools/toxiproxy/go.mod tools/toxiproxy/go.sum
	go build -C tools/toxiproxy -o $@ github.com/Shopify/toxiproxy/v2/cmd/server
	@touch $@

$(BIN)/nfpm: tools/nfpm/go.mod tools/nfpm/go.sum
	go build -C tools/nfpm -o $@ github.com/goreleaser/nfpm/v2/cmd/nfpm
	@touch $@

$(BIN)/%: tools/go.mod tools/go.sum
	go build -C tools -o $@ $(PACKAGE)
	@touch $@
