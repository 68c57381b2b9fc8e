using System.Text;
using Microsoft.EntityFrameworkCore.Update;
using Microting.EntityFrameworkCore.MySql.Update.Internal;

#pragma warning disable EF1001 // The provider has no public way to limit the size of a batch.

namespace Portal.Core.Persistence.MySql;

/// <summary>EF Core sends several changes as one packet, and counts only their number. These batches count bytes too.</summary>
internal sealed class SmallBatchFactory(ModificationCommandBatchFactoryDependencies dependencies)
    : IModificationCommandBatchFactory
{
    private const int MaxCommands = 42;
    private const int MaxBytes = 2 << 20;

    /// <summary>About how much the values take in a statement, where quotes and backslashes are escaped.</summary>
    public static long BytesOf(IEnumerable<object?> values) =>
        values.Sum(value =>
            value switch
            {
                string text => (long)Encoding.UTF8.GetByteCount(text) + text.AsSpan().CountAny('\\', '\'', '"'),
                byte[] bytes => bytes.Length + bytes.AsSpan().CountAny("\\'\"\0"u8),
                _ => 0,
            }
        );

    public ModificationCommandBatch Create() => new Batch(dependencies);

    private sealed class Batch(ModificationCommandBatchFactoryDependencies dependencies)
        : MySqlModificationCommandBatch(dependencies, MaxCommands)
    {
        private long _bytes;

        public override bool TryAddCommand(IReadOnlyModificationCommand modificationCommand)
        {
            _bytes += BytesOf(
                modificationCommand.ColumnModifications.Where(column => column.IsWrite).Select(StoredValueOf)
            );
            return (ModificationCommands.Count == 0 || _bytes <= MaxBytes) && base.TryAddCommand(modificationCommand);
        }

        private static object? StoredValueOf(IColumnModification column) =>
            column.TypeMapping?.Converter is { } converter ? converter.ConvertToProvider(column.Value) : column.Value;
    }
}
