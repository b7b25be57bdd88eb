using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Jobs;

namespace Ppm.Benchmarks.Storage;

/// <summary>Times each benchmark of a class this many times, one call at a time and with no warm-up.</summary>
[AttributeUsage(AttributeTargets.Class)]
public sealed class SingleShotsAttribute(int count) : JobMutatorConfigBaseAttribute(
    Job.Default.WithStrategy(RunStrategy.ColdStart).WithWarmupCount(0).WithIterationCount(count)
        .WithInvocationCount(1));
