BIN := $(CURDIR)/.tools/bin
FUZZTIME ?= 10s
BENCH ?= .

.PHONY: test test-jaeger peers lint types vet bench fuzz api api-baseline

# Installs the real peers that are missing, and runs every test.
test: peers $(BIN)/gotestsum tools/roslib/node_modules
	scripts/test ./...

# Apart from test, since Jaeger takes many minutes to build.
test-jaeger: peers $(BIN)/gotestsum $(BIN)/jaeger
	scripts/test -tags jaeger ./test/jaeger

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
	go vet -tags jaeger ./...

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

$(BIN)/%: tools/go.mod tools/go.sum
	go build -C tools -o $@ $(PACKAGE)
	@touch $@
