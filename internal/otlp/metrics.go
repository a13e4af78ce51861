package otlp

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"go.opentelemetry.io/otel/attribute"
	sdkmetric "go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/metric/metricdata"
	commonpb "go.opentelemetry.io/proto/otlp/common/v1"
	metricspb "go.opentelemetry.io/proto/otlp/metrics/v1"
	resourcepb "go.opentelemetry.io/proto/otlp/resource/v1"
)

const temporalityVariable = prefix + "METRICS_TEMPORALITY_PREFERENCE"

var temporalities = map[string]sdkmetric.TemporalitySelector{
	"":           sdkmetric.CumulativeTemporalitySelector,
	"cumulative": sdkmetric.CumulativeTemporalitySelector,
	"delta":      sdkmetric.DeltaTemporalitySelector,
	"lowmemory":  sdkmetric.LowMemoryTemporalitySelector,
}

// NewMetricExporter takes whole-number sums and gauges, and histograms. An error is a fault in the variables.
func NewMetricExporter() (sdkmetric.Exporter, error) {
	preference := strings.TrimSpace(os.Getenv(temporalityVariable))
	temporality := temporalities[strings.ToLower(preference)]
	if temporality == nil {
		return nil, fmt.Errorf("%s is %q, and not cumulative, delta or lowmemory", temporalityVariable, preference)
	}
	c, err := newClient(Metrics)
	if err != nil {
		return nil, err
	}
	return metricExporter{c, temporality}, nil
}

type metricExporter struct {
	*client
	temporality sdkmetric.TemporalitySelector
}

func (e metricExporter) Temporality(kind sdkmetric.InstrumentKind) metricdata.Temporality {
	return e.temporality(kind)
}

func (metricExporter) Aggregation(kind sdkmetric.InstrumentKind) sdkmetric.Aggregation {
	return sdkmetric.DefaultAggregationSelector(kind)
}

func (metricExporter) ForceFlush(context.Context) error { return nil }

func (e metricExporter) Shutdown(context.Context) error {
	e.http.CloseIdleConnections()
	return nil
}

// Export sends MetricsData, which is encoded as the request is.
func (e metricExporter) Export(ctx context.Context, data *metricdata.ResourceMetrics) error {
	all := &metricspb.ResourceMetrics{
		Resource: &resourcepb.Resource{Attributes: attributes(data.Resource.Set())}, SchemaUrl: data.Resource.SchemaURL(),
	}
	for _, scope := range data.ScopeMetrics {
		encoded := &metricspb.ScopeMetrics{Scope: &commonpb.InstrumentationScope{Name: scope.Scope.Name, Version: scope.Scope.Version}}
		for _, m := range scope.Metrics {
			one, err := metric(m)
			if err != nil {
				return err
			}
			encoded.Metrics = append(encoded.Metrics, one)
		}
		all.ScopeMetrics = append(all.ScopeMetrics, encoded)
	}
	return e.export(ctx, &metricspb.MetricsData{ResourceMetrics: []*metricspb.ResourceMetrics{all}})
}

func metric(m metricdata.Metrics) (*metricspb.Metric, error) {
	encoded := &metricspb.Metric{Name: m.Name, Description: m.Description, Unit: m.Unit}
	switch data := m.Data.(type) {
	case metricdata.Gauge[int64]:
		encoded.Data = &metricspb.Metric_Gauge{Gauge: &metricspb.Gauge{DataPoints: numbers(data.DataPoints)}}
	case metricdata.Sum[int64]:
		encoded.Data = &metricspb.Metric_Sum{Sum: &metricspb.Sum{
			DataPoints: numbers(data.DataPoints), IsMonotonic: data.IsMonotonic, AggregationTemporality: temporality(data.Temporality),
		}}
	case metricdata.Histogram[float64]:
		encoded.Data = &metricspb.Metric_Histogram{Histogram: &metricspb.Histogram{
			DataPoints: histograms(data.DataPoints), AggregationTemporality: temporality(data.Temporality),
		}}
	default:
		return nil, fmt.Errorf("%s is a %T, which cannot be sent", m.Name, data)
	}
	return encoded, nil
}

func temporality(t metricdata.Temporality) metricspb.AggregationTemporality {
	if t == metricdata.DeltaTemporality {
		return metricspb.AggregationTemporality_AGGREGATION_TEMPORALITY_DELTA
	}
	return metricspb.AggregationTemporality_AGGREGATION_TEMPORALITY_CUMULATIVE
}

func numbers(points []metricdata.DataPoint[int64]) []*metricspb.NumberDataPoint {
	encoded := make([]*metricspb.NumberDataPoint, len(points))
	for i, p := range points {
		encoded[i] = &metricspb.NumberDataPoint{
			Attributes: attributes(&p.Attributes), StartTimeUnixNano: nanoseconds(p.StartTime), TimeUnixNano: nanoseconds(p.Time),
			Value: &metricspb.NumberDataPoint_AsInt{AsInt: p.Value},
		}
	}
	return encoded
}

func histograms(points []metricdata.HistogramDataPoint[float64]) []*metricspb.HistogramDataPoint {
	encoded := make([]*metricspb.HistogramDataPoint, len(points))
	for i, p := range points {
		encoded[i] = &metricspb.HistogramDataPoint{
			Attributes: attributes(&p.Attributes), StartTimeUnixNano: nanoseconds(p.StartTime), TimeUnixNano: nanoseconds(p.Time),
			Count: p.Count, Sum: &p.Sum, BucketCounts: p.BucketCounts, ExplicitBounds: p.Bounds,
			Min: extreme(p.Min), Max: extreme(p.Max),
		}
	}
	return encoded
}

func extreme(e metricdata.Extrema[float64]) *float64 {
	if value, known := e.Value(); known {
		return &value
	}
	return nil
}

func nanoseconds(t time.Time) uint64 {
	if t.IsZero() {
		return 0
	}
	return uint64(max(0, t.UnixNano()))
}

func attributes(set *attribute.Set) []*commonpb.KeyValue {
	var encoded []*commonpb.KeyValue
	for _, pair := range set.ToSlice() {
		value := &commonpb.AnyValue{}
		if pair.Value.Type() == attribute.INT64 {
			value.Value = &commonpb.AnyValue_IntValue{IntValue: pair.Value.AsInt64()}
		} else {
			value.Value = &commonpb.AnyValue_StringValue{StringValue: strings.ToValidUTF8(pair.Value.String(), "\uFFFD")}
		}
		encoded = append(encoded, &commonpb.KeyValue{Key: string(pair.Key), Value: value})
	}
	return encoded
}
