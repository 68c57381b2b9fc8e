using Portal.Cli;

return await PortalCommandLine.RunAsync(args);
