const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = async () => {
  const command = vscode.workspace.getConfiguration("gmaxsat").get("command");
  const documentSelector = [{ language: "gmaxsat" }];
  client = new LanguageClient("gmaxsat", "gmaxsat", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(
      `Cannot run '${command} lsp'. Install gmaxsat with its extra 'editor', and set gmaxsat.command to it.`,
    );
  }
};

exports.deactivate = () => client?.stop();
