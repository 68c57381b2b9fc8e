using MessagePack;

namespace Portal.Bench.Outputs;

[MessagePackObject]
public sealed record TailChunk([property: Key("offset")] long Offset, [property: Key("data")] byte[] Data);
