namespace Portal.Components.Registry.Lists;

public enum RowAction
{
    Add,
    Top,
    Up,
    Down,
    Bottom,
    Remove,
}
