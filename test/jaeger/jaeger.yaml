# Only OTLP and the query API, on the loopback addresses that the test chooses.
service:
  extensions: [jaeger_storage, jaeger_query]
  pipelines:
    traces: {receivers: [otlp], exporters: [jaeger_storage_exporter]}
  telemetry:
    metrics: {level: none}

extensions:
  jaeger_storage:
    backends:
      store:
        memory: {max_traces: 1000}
  jaeger_query:
    storage: {traces: store}
    http: {endpoint: "${env:QUERY_HTTP}"}
    grpc: {endpoint: "${env:QUERY_GRPC}"}

receivers:
  otlp:
    protocols:
      http: {endpoint: "${env:OTLP_HTTP}"}
      grpc: {endpoint: "${env:OTLP_GRPC}"}

exporters:
  jaeger_storage_exporter: {trace_storage: store}
