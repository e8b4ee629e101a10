export function chooseFile(onChosen: (file: File) => void): void {
  const input = Object.assign(document.createElement('input'), { type: 'file' });
  input.onchange = () => {
    const file = input.files?.item(0);
    if (file) onChosen(file);
  };
  input.click();
}
