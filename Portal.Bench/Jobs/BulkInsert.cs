using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Storage;

namespace Portal.Bench.Jobs;

/// <summary>Inserts entities with one prepared statement, made from the model. Through change tracking, a million would take many minutes.</summary>
internal sealed class BulkInsert<T> : IDisposable
    where T : class
{
    private readonly DbCommand _command;
    private readonly List<IProperty> _properties;
    private readonly string _numberColumn;

    /// <param name="numberColumn">The column for the job's number, which the entities do not have yet.</param>
    public BulkInsert(DbContext db, string numberColumn)
    {
        var type = db.Model.FindEntityType(typeof(T))!;
        (_properties, _numberColumn) = ([.. type.GetProperties()], numberColumn);
        _command = db.Database.GetDbConnection().CreateCommand();
        _command.Transaction = db.Database.CurrentTransaction!.GetDbTransaction();
        _command.CommandText = $"INSERT INTO \"{type.GetTableName()}\" ({Each(name => $"\"{name}\"")}) VALUES ({Each(name => $"@{name}")})";
        foreach (var property in _properties)
        {
            var parameter = _command.CreateParameter();
            parameter.ParameterName = $"@{property.Name}";
            _command.Parameters.Add(parameter);
        }
    }

    public void Add(T entity, long number)
    {
        foreach (var (index, property) in _properties.Index())
        {
            var value = property.Name == _numberColumn ? number : property.GetGetter().GetClrValue(entity);
            _command.Parameters[index].Value = (property.GetTypeMapping().Converter is { } converter ? converter.ConvertToProvider(value) : value) ?? DBNull.Value;
        }

        _command.ExecuteNonQuery();
    }

    public void Dispose() => _command.Dispose();

    private string Each(Func<string, string> write) => string.Join(", ", _properties.Select(property => write(property.Name)));
}
